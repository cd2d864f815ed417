import { pino } from 'pino';
import { expect, it, onTestFinished } from 'vitest';
import { DAY, HOUR } from '../../src/base/clock.js';
import { TEXT } from '../../src/store/collection.js';
import { expiringCollection } from '../../src/store/expiring-collection.js';
import { openStore } from '../../src/store/open-store.js';
import { fakeClock } from '../support/fake-clock.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

async function dated(retention) {
  const clock = fakeClock();
  const store = await openStore({ dir: tempDir() }, { clock, logger: pino({ enabled: false }) });
  onTestFinished(() => store.close());
  await store.set([['notes', "someone else's"]]);
  const records = expiringCollection({ prefix: 'note:', ...retention }, { store, clock }, TEXT);
  return {
    records,
    clock,
    async write(key, after) {
      await clock.advance(after);
      await records.set(key, `about ${key}`);
    },
    holds: (...keys) => until(async () => expect((await store.keys('note')).sort()).toEqual(keys)),
  };
}

it('stops heeding a record at its age, and deletes it at a later write', async () => {
  const { records, clock, write, holds } = await dated({ most: 10, maxAge: 30 * DAY });
  await write('a', 0);
  await write('b', 20 * DAY);
  await clock.advance(10 * DAY);
  expect(await records.getMany(['a', 'b', 'c'])).toEqual([undefined, 'about b', undefined]);
  expect([...(await records.all()).keys()]).toEqual(['b']);
  await write('c', 0);
  await holds('note:b', 'note:c', 'notes');
});

it('keeps the last written when there are too many', async () => {
  const { write, holds } = await dated({ most: 3 });
  for (const key of ['a', 'b', 'c', 'd', 'a']) await write(key, HOUR);
  await write('e', DAY);
  await holds('note:a', 'note:d', 'note:e', 'notes');
});
