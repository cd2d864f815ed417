import { readFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { lacksPostgres, postgresCluster } from '../../support/postgres.js';
import { book, booksOf, newestFirst, shelving } from '../library/shelving.js';

const lasting = ({ id, firstSeen, fileName }) => ({ id, firstSeen, fileName });
const NEWEST = { sort: [{ by: 'added', descending: true }] };
const POPULAR = { downloaded: true, sort: [{ by: 'downloads', descending: true }] };

describe('an entry’s id that comes back with other words', () => {
  const UUID = 'urn:uuid:6f1c2a9e-53b7-4d08-a1c4-9be07d35f261';

  it.each([
    ['7', ['Dune', 'Frank Herbert'], ['Emma', 'Jane Austen'], false],
    ['7', ['Dune', 'Frank Herbert'], ['McTeague', 'Frank Norris'], false],
    ['7', ['The Great Gatsby', 'Fitzgerald'], ['Great Expectations', 'Dickens'], false],
    ['7', ['Война и мир', 'Лев Толстой'], ['Идиот', 'Фёдор Достоевский'], false],
    ['7', ['Northern Lights', 'Philip Pullman'], ['The Golden Compass', 'Pullman'], true],
    ['7', ['The Long Walk', 'Richard Bachman'], ['The Long Walk', 'Stephen King'], true],
    ['7', ['Frank Herbert', 'Dune'], ['Dune', 'Frank Herbert'], true],
    ['7', ['Ema', 'Jane Austin'], ['Emma', 'Jane Austen'], true],
    ['7', ['scan0017', ''], ['Emma', 'Jane Austen'], true],
    [UUID, ['Microsoft Word', 'Administrator'], ['Emma', 'Jane Austen'], true],
  ])('%s: %j, then %j, is the same book: %s', async (id, before, after, same) => {
    const { crawl, keeper } = await shelving();
    const [first] = booksOf(await crawl({ a: [book(...before, { id })] }));
    await keeper.recordDownload(first.id);
    const library = await crawl({ a: [book(...after, { id })] });
    const [second] = booksOf(library);
    const inherited = [
      second.id === first.id,
      second.fileName === first.fileName,
      library.book(first.id) !== undefined,
      booksOf(library, POPULAR).length > 0,
    ];
    expect(inherited).toEqual([same, same, same, same]);
  });
});

it('keeps the ledger at its size when a source makes up new ids at each request', async () => {
  const { crawl, store, restart } = await shelving();
  const names = [
    ['Emma', 'Austen'],
    ['Emma', 'Austen'],
    ['Notes', ''],
  ];
  const request = (number) =>
    crawl({ a: names.map((name, at) => book(...name, { id: `${number}.${at}` })) });
  const before = booksOf(await request(0)).map(lasting);
  await request(1);
  const written = await store.keys('ledger:');
  for (const number of [2, 3, 4])
    expect(booksOf(await request(number)).map(lasting)).toEqual(before);
  expect(booksOf((await restart()).current).map(lasting)).toEqual(before);
  expect(await store.keys('ledger:')).toEqual(written);
});

it('keeps the books of a renamed source', async () => {
  const { keeper, snapshot, store } = await shelving();
  const notes = book('Notes', '');
  const stored = await snapshot('old', [notes]);
  await keeper.update([stored]);
  const [before] = booksOf(keeper.current);
  await keeper.update([{ ...stored, slug: 'new', lastingSlug: 'old' }]);
  const after = keeper.current.bookOfFile('new', notes.links[0].href);
  expect(after).toMatchObject({ ...lasting(before), sources: ['new'] });
  expect(await store.keys('ledger:')).toHaveLength(1);
});

it('finds the book of each file, also where 30 share a title', async () => {
  const entries = Array.from({ length: 30 }, (_, at) => book('Poems', 'Keats', { id: `${at}` }));
  const library = await (await shelving()).crawl({ a: entries });
  const found = entries.map(({ links }) => library.bookOfFile('a', links[0].href));
  expect(found.map(({ copies }) => copies[0].position)).toEqual([...entries.keys()]);
  expect(library.bookOfFile('b', entries[0].links[0].href)).toBeUndefined();
});

describe('a library that the first release stored', () => {
  // In it, entry 1 changed both its title and its author, and three entries share one id.
  const path = new URL('released-library.json', import.meta.url);
  const { records, snapshots, books } = JSON.parse(readFileSync(path, 'utf8'));
  const [fileNamed, ...others] = books;

  it('keeps its ids, names, order and counts, also where books now merge', async () => {
    const { store, newKeeper } = await shelving();
    await store.set(records);
    for (const keeper of [newKeeper(), newKeeper()]) {
      await keeper.update(snapshots);
      const library = keeper.current;
      expect(booksOf(library, NEWEST)).toMatchObject(others);
      expect(library.book(fileNamed.id)).toMatchObject({ title: 'Emma', sources: ['a', 'b'] });
      expect(booksOf(library, POPULAR).map(({ title }) => title)).toEqual(['Emma', 'Dune']);
    }
    expect((await store.keys('page:')).filter((key) => key.includes('cards1'))).toEqual([]);
  });

  it('keeps them when the upgrade is cut off before the ledger has the new marks', async () => {
    const { store, newKeeper } = await shelving();
    await store.set(records);
    vi.spyOn(store, 'tryLock').mockRejectedValueOnce(new Error('killed'));
    await expect(newKeeper().update(snapshots)).rejects.toThrow('killed');
    const keeper = newKeeper();
    await keeper.update(snapshots);
    expect(booksOf(keeper.current, NEWEST)).toMatchObject(others);
  });
});

describe.skipIf(lacksPostgres())('a database that goes back to a dump under a replica', () => {
  const cluster = postgresCluster();
  const titled = (...titles) => titles.map((title) => book(title, 'Ann Onym'));

  /** Three crawls, of which the ledger then has only the first `kept`. */
  async function restored(kept) {
    const url = await cluster.freshDatabase();
    const shelf = await shelving({ url });
    for (const titles of ['A', 'BA', 'CBA']) await shelf.crawl({ a: titled(...titles) });
    await shelf.store.delete((await shelf.store.keys('ledger:')).slice(kept));
    return { ...shelf, links: booksOf(shelf.keeper.current) };
  }

  it.each([0, 1])('with %i crawls in it, gets the lost ids back before new ones', async (kept) => {
    const { crawl, restart, links, store } = await restored(kept);
    const later = booksOf(await crawl({ a: titled(...'DCBA') }));
    const { current } = await restart();
    expect(links.map(({ id }) => lasting(current.book(id)))).toEqual(links.map(lasting));
    expect(booksOf(current)).toEqual(later);
    expect(newestFirst(current)).toEqual([...'DCBA']);
    const keys = await store.keys('ledger:');
    expect(keys).toEqual(keys.map((_, at) => `ledger:${at}`));
  });

  it('gets them back with no crawl', async () => {
    const { keeper, restart, links } = await restored(1);
    await keeper.mendLedger();
    expect(booksOf((await restart()).current)).toEqual(links);
  });

  it('keeps the links of both when a new replica has written first', async () => {
    const { keeper, newKeeper, snapshot, links } = await restored(1);
    const moved = [await snapshot('b', titled(...'XCBA'))];
    const newcomer = newKeeper();
    await newcomer.update(moved);
    const all = [...links, ...booksOf(newcomer.current)];
    for (const replica of [keeper, newKeeper()]) {
      await replica.update(moved);
      expect(all.map(({ id }) => replica.current.book(id)?.title)).toEqual(
        all.map(({ title }) => title),
      );
    }
  });
});
