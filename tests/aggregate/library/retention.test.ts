import { describe, expect, it } from 'vitest';
import { HOUR, systemClock } from '../../../src/base/clock.js';
import { book, booksOf, shelving } from './shelving.js';

const titles = (library) => booksOf(library).map(({ title }) => title);
const emma = book('Emma', 'Jane Austen');
const kim = book('Kim', 'Rudyard Kipling');
const SOURCES = [{ slug: 'a' }, { slug: 'public' }];

async function withEmmaShelved() {
  const home = await shelving();
  await home.keeper.setSources(SOURCES);
  const [shelved] = booksOf(await home.crawl({ a: [emma, kim] }));
  await home.keeper.retention.retainBooks([shelved], 'shelf');
  return { ...home, id: shelved.id };
}

describe('a retained book', () => {
  it('stays as it was last listed when its source drops it, until all let go', async () => {
    const { keeper, crawl, id } = await withEmmaShelved();
    await keeper.retention.retainBooks([keeper.current.book(id)], 'other shelf');
    await crawl({ a: [{ ...emma, title: 'Emma, Revised' }, kim] });
    await crawl({ a: [] });
    expect(booksOf(keeper.current)).toMatchObject([{ id, title: 'Emma, Revised', sources: ['a'] }]);
    await keeper.retention.release('shelf', id);
    expect(keeper.current.size).toBe(1);
    await keeper.retention.release('other shelf');
    expect(keeper.current.size).toBe(0);
  });

  it.each([
    ['another entry id', { ...emma, id: 'new', links: kim.links }],
    ['another title', { ...emma, title: 'Emma, Revised' }],
  ])('gives way to its crawled copy when that is back with %s', async (_, back) => {
    const { crawl, id } = await withEmmaShelved();
    await crawl({ a: [] });
    const books = booksOf(await crawl({ a: [back] }));
    expect(books).toMatchObject([{ id, title: back.title }]);
    expect(books[0].copies).toHaveLength(1);
  });

  it('leaves with its source, and is back with it', async () => {
    const { keeper, id } = await withEmmaShelved();
    await keeper.setSources([]);
    await keeper.update([]);
    expect(keeper.current.size).toBe(0);
    await keeper.setSources([{ slug: 'renamed', lastingSlug: 'a' }]);
    expect(booksOf(keeper.current)).toMatchObject([{ id, sources: ['renamed'] }]);
  });

  it('joins from a live hit on every replica, and keeps its id through a merge', async () => {
    const { newKeeper, snapshot } = await shelving();
    // One of the two waits for the ledger's lock, in real time.
    const [keeper, replica] = [0, 1].map(() => newKeeper({ clock: systemClock }));
    for (const one of [keeper, replica])
      await Promise.all([one.setSources(SOURCES), one.update([])]);
    const entry = book('Dune', 'Frank Herbert');
    await keeper.retention.retainEntries('live-1', [{ slug: 'public', entry }], 'shelf');
    const id = keeper.retention.idOf('live-1');
    expect(replica.current.book(id)).toMatchObject({ title: 'Dune', sources: ['public'] });

    await keeper.update([await snapshot('a', [book('Dune', 'Frank Herbert', { format: 'pdf' })])]);
    expect(keeper.current.book(id)).toMatchObject({ id, sources: ['a', 'public'] });
    await replica.retention.release('shelf', 'live-1');
    expect(keeper.current.book(id)).toMatchObject({ id, sources: ['a'] });
  });

  it('has the visibility of its source', async () => {
    const { keeper, crawl } = await withEmmaShelved();
    await keeper.setViews(SOURCES.map(({ slug }) => ({ name: slug, sources: [slug] })));
    await keeper.retention.retainEntries('live-1', [{ slug: 'public', entry: kim }], 'shelf');
    await crawl({ a: [] });
    expect([titles(keeper.viewOf('a')), titles(keeper.viewOf('public'))]).toEqual([
      ['Emma', 'Kim'],
      ['Kim'],
    ]);
  });

  it('leaves nothing in the store once it is released', async () => {
    const { keeper, store, clock, crawl } = await withEmmaShelved();
    await keeper.retention.release('shelf');
    for (const isLeft of [true, false]) {
      await clock.advance(HOUR);
      await crawl({});
      expect((await store.keys('retained')).length > 0).toBe(isLeft);
    }
  });
});
