// A replica for tests to kill. It prints a line for each thing that the store has acknowledged.
import { pino } from 'pino';
import { systemClock as clock } from '../../src/base/clock.js';
import { Collection } from '../../src/store/collection.js';
import { JobQueue } from '../../src/store/job-queue.js';
import { openStore } from '../../src/store/open-store.js';
import { transact } from '../../src/store/transaction.js';

const { storage, name, pairs } = JSON.parse(process.argv[2]);
const parts = { clock, logger: pino({ enabled: false }) };
const store = await openStore(storage, parts);

if (pairs) await Promise.all(pairs.map(markForever));
else await runJobs();

/** Adds one mark after another to both of two records. */
async function markForever(ids, writer) {
  const marks = new Collection(store, 'marks:');
  for (let count = 0; ; count++) {
    const mark = `${name}.${writer}.${count}`;
    await transact(store, async (transaction) => {
      for (const id of ids)
        transaction.set(marks, id, [...((await transaction.get(marks, id)) ?? []), mark]);
    });
    console.log(mark);
  }
}

async function runJobs() {
  const run = async (body) => {
    console.log(body);
    if (body === 'hangs') await new Promise(() => setInterval(() => {}, 1000));
  };
  const queue = new JobQueue({ name: 'test', run }, { ...parts, store });
  await queue.add('1', 'finishes');
  await queue.add('2', 'hangs');
  queue.start();
}
