import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { systemClock } from '../../src/base/clock.js';
import { openStore } from '../../src/store/open-store.js';

export const context = { clock: systemClock, logger: pino({ enabled: false }) };

/** A store that closes with the test. */
export async function open(config) {
  const store = await openStore(config, context);
  onTestFinished(() => store.close());
  return store;
}

export async function contentOf(store) {
  const keys = await store.keys('');
  const values = await store.getMany(keys);
  return Object.fromEntries(keys.map((key, index) => [key, values[index]]));
}

export const manyRecords = (count, size = 10) =>
  Array.from({ length: count }, (_, index) => [`key:${index}`, `${index}`.padEnd(size, 'x')]);
