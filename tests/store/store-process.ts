// A process for tests to kill or to starve of disk: it opens a store and writes until that fails.
import { pino } from 'pino';
import { systemClock } from '../../src/base/clock.js';
import { openStore } from '../../src/store/open-store.js';

const logger = pino({ enabled: false });
const store = await openStore({ dir: process.argv[2] }, { clock: systemClock, logger });
await store.set([['first', 'kept']]);
process.stdout.write('open\n');
try {
  for (let index = 0; ; index++) {
    await store.set(['a', 'b'].map((half) => [`${half}:${index}`, 'x'.repeat(10_000)]));
  }
} catch (error) {
  process.stdout.write(`${error.name}: ${error.message}\n${await store.get('first')}\n`);
  await store.close();
}
