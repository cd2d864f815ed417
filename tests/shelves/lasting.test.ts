import { describe, expect, it } from 'vitest';
import { aggregator, writeConfig } from '../support/aggregator.js';
import { runCommand, serverProcess } from '../support/command.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { BOOKS, reader } from './reader.js';

const WASTE = { id: 'waste', title: 'The Desert Planet', author: 'F. Herbert' };

async function sources() {
  const home = await mockCatalog({ books: BOOKS.map((book) => ({ ...book, id: book.title })) });
  const attic = await mockCatalog({ books: [WASTE] });
  const feeds = [
    { name: 'Home', url: home.url },
    { name: 'Attic', url: attic.url },
  ];
  return { home, attic, feeds };
}

const start = (config) => serverProcess(['--config', config]).then(reader);
const refresh = (server) => server.post('/opds/refresh').expect(200);

/** `one` takes the changes and is killed. The others are to follow. Returns `one`'s successor. */
async function outlivesEverything({ home, attic }, config, one, ...others) {
  await refresh(one);
  const id = await one.shelf({ name: 'Trip' }, 'Emma', 'The Desert Planet', 'Carrie');
  await one.mark('The Desert Planet', 'read');
  await one.mark('Emma', 'want');
  one.kill('SIGKILL');
  await one.exited;
  const next = await start(config);
  const allShow = async (titles) => {
    for (const server of [next, ...others]) {
      await until(async () => expect(await server.on(id)).toEqual(titles));
      expect(await server.find('status:read')).toEqual([titles[1]]);
      expect(await server.allTitles('/opds/wanted')).toEqual([titles[2]]);
    }
  };
  await allShow(['Carrie', 'The Desert Planet', 'Emma']);

  // One book gets a new title, one a new entry id, and one merges into an older book.
  home.books[0] = { ...home.books[0], title: 'Emma: A Novel' };
  home.books[3] = { ...home.books[3], id: 'new' };
  attic.books[0] = { ...WASTE, isbn: BOOKS[2].isbn };
  await refresh(next);
  await allShow(['Carrie', 'Dune', 'Emma: A Novel']);
  expect(await next.allTitles('/opds/all')).toHaveLength(4);

  // Both at once.
  home.books[0] = { ...home.books[0], id: 'newer', title: 'Emma, Annotated' };
  await refresh(next);
  const titles = await next.on(id);
  expect(titles).toEqual(['Carrie', 'Dune', expect.stringMatching(/^Emma/)]);

  await Promise.all([home.stop(), attic.stop()]);
  await next.post('/opds/refresh').expect(502);
  await allShow(titles);
  return { next, id, titles };
}

it('keeps shelves through a kill, changes at the source, a merge and an outage', {
  timeout: 120_000,
}, async () => {
  const { feeds, ...mocks } = await sources();
  const config = writeConfig(tempDir(), { feeds });
  const { next, id } = await outlivesEverything(mocks, config, await start(config));
  await next.unshelve(id, 'Dune');
  expect(await next.on(id)).not.toContain('Dune');
});

it('brings a shelf’s books back with a source that was taken out of the config', async () => {
  const { feeds } = await sources();
  const ann = reader(await aggregator({ feeds }));
  await refresh(ann);
  const id = await ann.shelf({ name: 'Trip' }, 'Emma', 'The Desert Planet');
  const without = reader(await ann.restart({ feeds: feeds.slice(0, 1) }));
  expect(await without.on(id)).toEqual(['Emma']);
  const again = reader(await without.restart({ feeds }));
  await refresh(again);
  expect(await again.on(id)).toEqual(['The Desert Planet', 'Emma']);
});

describe.skipIf(lacksPostgres())('on PostgreSQL', { timeout: 240_000 }, () => {
  const cluster = postgresCluster();

  it('two replicas keep them too, and `store copy` carries them', async () => {
    const { feeds, ...mocks } = await sources();
    const url = await cluster.freshDatabase();
    const [config, otherConfig] = [1, 2].map(() =>
      writeConfig(tempDir(), { storage: { url }, feeds }),
    );
    const [one, other] = await Promise.all([start(config), start(otherConfig)]);
    const { next, id, titles } = await outlivesEverything(mocks, config, one, other);

    const both = await next.shelf({ name: 'Both' });
    await until(async () => expect(await other.shelves()).toHaveLength(2));
    await Promise.all([next.shelve(both, 'Dune'), other.shelve(both, 'Carrie')]);
    await next.post('/api/wanted/titles').send({ title: 'Ubik' }).expect(201);
    await until(async () => expect((await next.on(both)).sort()).toEqual(['Carrie', 'Dune']));

    const dir = tempDir();
    expect(await runCommand(['store', 'copy', url, dir])).toMatchObject({ code: 0 });
    const copy = reader(await aggregator({ feeds }, { dir }));
    expect(await copy.on(id)).toEqual(titles);
    expect(await copy.json('/api/export')).toEqual(await next.json('/api/export'));
  });
});
