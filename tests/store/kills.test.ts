import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Collection } from '../../src/store/collection.js';
import { JobQueue } from '../../src/store/job-queue.js';
import { LiveMap } from '../../src/store/live-map.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { context, open } from './open.js';

const REPLICA = ['--import', 'tsx', join(import.meta.dirname, 'replica-process.ts')];

/** Runs a replica until it has printed so many lines, kills it, and returns all that it printed. */
async function killedAfter(count, task) {
  const child = spawn(process.execPath, [...REPLICA, JSON.stringify(task)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const exited = once(child, 'exit');
  const lines = [];
  for await (const line of createInterface(child.stdout)) {
    if (lines.push(line) === count) child.kill('SIGKILL');
  }
  expect((await exited)[1]).toBe('SIGKILL');
  return lines;
}

const pair = fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 2, maxLength: 2 });
const life = fc.record({
  pairs: fc.array(pair, { minLength: 2, maxLength: 4 }),
  acknowledgements: fc.integer({ min: 40, max: 120 }),
});

describe('on SQLite', () => survivesKills(1, async () => ({ dir: tempDir() })));

describe.skipIf(lacksPostgres())('on PostgreSQL', () => {
  const cluster = postgresCluster();
  survivesKills(2, async () => ({ url: await cluster.freshDatabase() }));
});

function survivesKills(replicas, newStorage) {
  it('loses no acknowledged change, and keeps no half of one', { timeout: 240_000 }, async () => {
    const lives = fc.array(fc.tuple(life, life), { minLength: replicas, maxLength: replicas });
    const property = fc.asyncProperty(lives, async (ofEachReplica) => {
      const storage = await newStorage();
      const marksIn = async () => new LiveMap(new Collection(await open(storage), 'marks:'));
      // Only PostgreSQL lets a further process look on.
      const onlooker = storage.url && (await marksIn());
      await onlooker?.load();
      const printed = ofEachReplica.map(async (own, replica) => {
        const lines = [];
        for (const [at, { pairs, acknowledgements }] of own.entries()) {
          lines.push(
            ...(await killedAfter(acknowledgements, { storage, pairs, name: `${replica}.${at}` })),
          );
        }
        return lines;
      });
      const acknowledged = (await Promise.all(printed)).flat();

      const stored = await (await marksIn()).load();
      const marks = [...stored.values()].flat();
      const isWhole = (mark) => marks.filter((other) => other === mark).length === 2;
      expect([...acknowledged, ...marks].filter((mark) => !isWhole(mark))).toEqual([]);
      if (onlooker) await until(() => expect(onlooker.records).toEqual(stored));
    });
    await fc.assert(property, { seed: 7, numRuns: replicas, endOnFailure: true });
  });

  it('runs a job again that was killed midway, and not one that had finished', async () => {
    const storage = await newStorage();
    expect(await killedAfter(2, { storage })).toEqual(['finishes', 'hangs']);

    const ran = [];
    const run = async (body) => void ran.push(body);
    const queue = new JobQueue({ name: 'test', run }, { ...context, store: await open(storage) });
    await queue.add('1', 'finishes');
    queue.start();
    await until(() => expect(queue.jobs.records.get('2')?.state).toBe('done'));
    await queue.stop();
    expect(ran).toEqual(['hangs']);
  });
}
