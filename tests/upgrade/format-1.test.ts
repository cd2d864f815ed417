// format-1/ has a store of each kind as commit eff54bc left it, and what a reader had saved of it.

import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DAY } from '../../src/base/clock.js';
import { systemNetwork } from '../../src/upstream/remote/network/network.js';
import { aggregator, client, writeConfig } from '../support/aggregator.js';
import { spawnCommand } from '../support/command.js';
import { fakeClock } from '../support/fake-clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster, sql } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { FEEDS, HOME, LATER, leadingTo, TOWN } from './sources.js';

const fixture = (name) => join(import.meta.dirname, 'format-1', name);
const SETTINGS = { feeds: FEEDS, polling: { interval: '240h', check_new: '0' } };

const failFeeds = ({ url }, response) => url.includes('opds') && !!response.writeHead(500).end();
const idOf = ({ id }) => id.split(':').at(-1);

describe('on SQLite', () => {
  upgrades('sqlite', async () => {
    const dir = tempDir();
    copyFileSync(fixture('store.sqlite'), join(dir, 'store.sqlite'));
    return { dir };
  });
});

describe.skipIf(lacksPostgres())('on PostgreSQL', () => {
  const cluster = postgresCluster();
  upgrades('postgres', async () => {
    const url = await cluster.freshDatabase();
    await sql(url, readFileSync(fixture('postgres.sql'), 'utf8'));
    return { dir: tempDir(), url };
  });
});

function upgrades(kind, releasedStore) {
  const saved = JSON.parse(readFileSync(fixture(`${kind}.json`), 'utf8'));

  async function open({ dir, url }, feeds = FEEDS) {
    const mocks = [
      await mockCatalog({ books: [...LATER, ...HOME], pageSize: 10, title: 'Home' }),
      await mockCatalog({ books: TOWN, version: 2, title: 'Town' }),
    ];
    // An upgrade reads the sources again at once. Until a test heals them, only the store answers.
    for (const mock of mocks) mock.intercept(failFeeds);
    const clock = fakeClock(Date.UTC(2026, 0, 1) + 2 * DAY);
    const network = leadingTo(systemNetwork, mocks);
    const app = await aggregator({ ...SETTINGS, feeds, storage: { url } }, { dir, clock, network });
    return { app, mocks };
  }

  async function expectWhole(app) {
    const ledTo = [];
    for (const [id] of saved.new) ledTo.push(idOf((await app.feed(`/opds/book/${id}`)).entries[0]));
    const kept = saved.new.filter(([id], at) => ledTo[at] === id);
    const merged = saved.new.filter(([id], at) => ledTo[at] !== id);
    // Stored apart, and one book each by the rules of today.
    expect(merged.map(([, title]) => title)).toEqual([
      expect.stringMatching(/Salt Road/),
      expect.stringMatching(/Middlemarch/),
    ]);
    expect((await app.allEntries('/opds/new')).map(idOf)).toEqual(kept.map(([id]) => id));
    expect((await app.json('/api/wanted')).books).toEqual(saved.wanted);
    expect((await app.allTitles('/opds/popular')).slice(0, 3)).toEqual(['Emma', 'Dune', 'Poems']);
    expect(await app.allEntries(saved.feed)).toHaveLength(LATER.length + HOME.length);
    for (const link of saved.links) await app.head(link).expect(200);
  }

  it('opens whole without a crawl, and stays whole through one and a restart', async () => {
    const { app, mocks } = await open(await releasedStore());
    await expectWhole(app);
    for (const mock of mocks) mock.heal();
    await app.post('/opds/refresh').expect(200);
    await expectWhole(await app.restart());
  });

  it('opens whole when a source is renamed in the same step', async () => {
    const feeds = [{ ...FEEDS[0], name: 'Attic' }, FEEDS[1]];
    await expectWhole((await open(await releasedStore(), feeds)).app);
  });

  it('loses nothing to a kill after any write of the first start', {
    timeout: 300_000,
  }, async () => {
    const down = await mockCatalog();
    down.intercept(failFeeds);
    const feeds = FEEDS.map((feed) => ({ ...feed, url: `${down.url}/${feed.name}` }));
    let kills = 0;
    for (let survived = false; !survived; ) {
      const store = await releasedStore();
      const file = writeConfig(store.dir, { ...SETTINGS, feeds, storage: { url: store.url } });
      const server = spawnCommand(['--config', file], {
        env: { DIE_AT_WRITE: String(kills + 1) },
        node: ['--import', join(import.meta.dirname, 'die-at-write.js')],
      });
      survived = await server
        .logged(/"port":(\d+)/)
        .then(([, port]) => client(`http://127.0.0.1:${port}`).get('/opds/all'))
        .then(
          ({ ok }) => ok,
          () => false,
        );
      const { code } = await server.kill('SIGKILL');
      expect(code).toBeNull();
      if (!survived) kills++;
      const { app } = await open(store);
      await expectWhole(app);
      await app.close();
    }
    expect(kills).toBeGreaterThan(0);
  });
}
