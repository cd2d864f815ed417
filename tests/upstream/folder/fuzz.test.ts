import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';

const [SEED, RUNS] = [14, 3000];

it('reads or refuses damaged files of every format, in bounded time and memory', async () => {
  const script = 'tests/upstream/folder/fuzz-process.ts';
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--max-old-space-size=128', '--import', 'tsx', script, SEED, RUNS],
    { timeout: 110_000 },
  );
  const { read, refused, slowest, megabytes } = JSON.parse(stdout);
  expect(Math.min(read, refused)).toBeGreaterThan(RUNS / 10);
  // In CPU time, and far above the usual: it catches work that grows faster than the file.
  expect(slowest).toBeLessThan(5000);
  expect(megabytes).toBeLessThan(500);
}, 120_000);
