import { randomBytes } from 'node:crypto';
import { renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { StoreError } from '../../../src/store/store.js';
import { FolderUpstream } from '../../../src/upstream/folder/folder-upstream.js';
import { keyOf } from '../../../src/upstream/folder/inventory/book.js';
import { Workers } from '../../../src/upstream/folder/work/workers.js';
import { open } from '../../store/open.js';
import { fakeClock } from '../../support/fake-clock.js';
import { source } from '../../support/source.js';
import { tempDir } from '../../support/temp-dir.js';
import { until } from '../../support/until.js';
import { put } from './folders.js';
import { epub } from './little-books.js';

const ORIGIN = 'http://books.folder.invalid/';
const FILES = { 'In/a.epub': epub('Emma'), 'In/b.txt': 'one', 'In/c.txt': 'two' };
const LATER = new Date('2023-01-01');

/** A scanned folder. `jobs` lists what its workers do from then on; reading `Slow.txt` never ends. */
async function scanned(files, store) {
  const root = put(tempDir(), files);
  const clock = fakeClock();
  const upstream = new FolderUpstream(source(ORIGIN), root, { clock, store });
  const { folder } = upstream;
  await folder.scan();
  const before = new Map(folder.files);
  const jobs = [];
  const { run } = Workers.prototype;
  let release = () => {};
  const spy = vi.spyOn(Workers.prototype, 'run').mockImplementation(async function (...job) {
    jobs.push(job[0]);
    if (job[1].path === 'Slow.txt' && job[0] === 'read') {
      await new Promise((resolve) => {
        release = resolve;
      });
    }
    return run.apply(this, job);
  });
  onTestFinished(() => {
    spy.mockRestore();
    release();
    return upstream.close();
  });
  const download = async (path) => {
    const request = { method: 'GET', signal: new AbortController().signal };
    return buffer((await upstream.open(`${ORIGIN}file/${keyOf(before.get(path))}`, request)).body);
  };
  const hashes = (known) => [...known.values()].map(({ hash }) => hash).sort();
  const isUnchanged = () => hashes(folder.files).join() === hashes(before).join();
  return { root, clock, folder, jobs, download, isUnchanged };
}

const rename = (root) => renameSync(join(root, 'In'), join(root, 'Out'));
const redate = (root, folder = 'In') => {
  for (const name of ['a.epub', 'b.txt', 'c.txt'])
    utimesSync(join(root, folder, name), LATER, LATER);
};
const both = (root) => {
  rename(root);
  redate(root, 'Out');
};

describe('a scan', () => {
  it.each([
    ['moved', rename, ['walk']],
    ['given new dates', redate, ['walk', 'ends']],
    ['moved and given new dates', both, ['walk', 'ends']],
  ])('reads no files that were %s', async (_, change, expected) => {
    const { root, folder, jobs, isUnchanged } = await scanned(FILES);
    change(root);
    await folder.scan();
    expect([jobs, isUnchanged()]).toEqual([expected, true]);
  });

  it('takes no file for another of the same size and date, or with the same ends', async () => {
    const ends = randomBytes(10_000);
    const text = (middle) => Buffer.concat([ends, Buffer.from(middle), ends]);
    const { root, folder, download } = await scanned({
      ...FILES,
      'x.txt': text('x'),
      'y.txt': text('y'),
    });
    rmSync(join(root, 'In/b.txt'));
    put(root, { 'In/d.txt': 'six' });
    renameSync(join(root, 'x.txt'), join(root, 'p.txt'));
    renameSync(join(root, 'y.txt'), join(root, 'q.txt'));
    await folder.scan();
    await expect(download('In/b.txt')).rejects.toThrow('is gone');
    expect((await download('x.txt')).equals(text('x'))).toBe(true);
    expect((await download('y.txt')).equals(text('y'))).toBe(true);
  });
});

describe('a download', () => {
  async function duringLongScan() {
    const scene = await scanned(FILES);
    put(scene.root, { 'Slow.txt': 'slow' });
    scene.folder.scan().catch(() => {});
    await until(() => expect(scene.jobs).toContain('read'));
    return scene;
  }

  it.each([rename, redate, both])(
    'does not wait for a scan to find its file: %#',
    async (change) => {
      const { root, download } = await duringLongScan();
      change(root);
      expect(String(await download('In/c.txt'))).toBe('two');
      expect(await download('In/a.epub')).toEqual(FILES['In/a.epub']);
    },
  );

  it('does not wait for a scan to learn that its file is gone', async () => {
    const { root, clock, download } = await duringLongScan();
    rmSync(join(root, 'In/b.txt'));
    const timers = vi.spyOn(clock, 'after');
    const failure = download('In/b.txt').catch((error) => error);
    await until(() => expect(timers).toHaveBeenCalledWith(3000, expect.anything()));
    await clock.advance(3000);
    expect(await failure).toMatchObject({ details: { status: 404 } });
  });

  it("is served after its folder was renamed while the store can't be written", async () => {
    const store = await open({ dir: tempDir() });
    const { root, folder, download } = await scanned(FILES, store);
    const refusal = vi.spyOn(store, 'set').mockRejectedValue(new StoreError('The disk is full.'));
    rename(root);
    expect(await download('In/a.epub')).toEqual(FILES['In/a.epub']);
    await expect(folder.scan()).rejects.toThrow('full');
    expect(String(await download('In/b.txt'))).toBe('one');
    refusal.mockRestore();
    await folder.scan();
    expect(
      (await store.scan('folder:', '', 9)).map(([, record]) => JSON.parse(record).path).sort(),
    ).toEqual(['Out/a.epub', 'Out/b.txt', 'Out/c.txt']);
  });
});
