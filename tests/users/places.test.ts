import { pino } from 'pino';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openStore } from '../../src/store/open-store.js';
import { Places } from '../../src/users/progress/places.js';
import { fakeClock } from '../support/fake-clock.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

async function places(storage, clock = fakeClock()) {
  const logger = pino({ enabled: false });
  const store = await openStore({ dir: tempDir(), ...storage }, { clock, logger });
  onTestFinished(() => store.close());
  const open = () => {
    const opened = new Places({ id: 'kim' }, { store, clock, logger, mostDocuments: 3 });
    const put = (document) =>
      opened.put({ document, progress: '1', percentage: 0.5, device: 'Kobo' });
    return {
      put,
      get: (document) => opened.get(document),
      async latest() {
        await opened.settled();
        const places = [...(await opened.summaries.load()).values()];
        return places.sort((a, b) => b.at - a.at).map(({ document }) => document);
      },
      async read(...documents) {
        for (const document of documents) {
          await clock.advance(10);
          await put(document);
        }
        await opened.settled();
      },
    };
  };
  return { ...open(), reopened: open };
}

it('lets the longest unread go past the limit, also after a restart', async () => {
  const kim = await places();
  await kim.read('c', 'b', 'a', 'c', 'd');
  expect(await kim.latest()).toEqual(['d', 'c', 'a']);
  expect(await kim.get('b')).toBeUndefined();
  const later = kim.reopened();
  await later.read('e');
  expect(await later.latest()).toEqual(['e', 'd', 'c']);
  expect(await later.get('a')).toBeUndefined();
});

it('keeps a place that is sent again while room is being made', async () => {
  const kim = await places();
  await kim.read('a', 'b', 'c');
  await Promise.all([kim.put('d'), kim.put('a')]);
  expect(await kim.latest()).toEqual(['a', 'd', 'c']);
  expect(await kim.get('a')).toBeDefined();
});

describe.skipIf(lacksPostgres())('on PostgreSQL', { timeout: 120_000 }, () => {
  const cluster = postgresCluster();

  it('replicas share the places, their order and the limit', async () => {
    const [url, clock] = [await cluster.freshDatabase(), fakeClock()];
    const [one, other] = [await places({ url }, clock), await places({ url }, clock)];
    await one.read('a', 'b');
    await other.read('c', 'a');
    expect(await one.get('c')).toMatchObject({ percentage: 0.5 });
    await until(async () => expect(await one.latest()).toEqual(['a', 'c', 'b']));
    await other.read('b');
    await until(async () => expect(await one.latest()).toEqual(['b', 'a', 'c']));
    await one.read('d');
    await until(async () => expect(await other.latest()).toEqual(['d', 'b', 'a']));
    expect(await other.get('c')).toBeUndefined();
  });
});
