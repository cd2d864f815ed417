import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { HOUR } from '../../../src/base/clock.js';
import { book, booksOf, newestFirst, shelving } from '../library/shelving.js';

const lasting = ({ id, firstSeen, fileName }) => ({ id, firstSeen, fileName });
const named = (library, title) => booksOf(library).find((found) => found.title === title);
const emma = book('Emma', 'Jane Austen', { id: '1' });

describe('a book’s id, first-seen date and file name', () => {
  const keyed = (host, key) => book('Emma', '', { host, id: `http://${host}/${key}/1` });
  const linked = (title, host) => book(title, '', { host, id: '', file: 'one' });

  it.each([
    ['a changed title and author', [{ a: [emma] }, { a: [book('Emma!?', 'Austin', { id: '1' })] }]],
    [
      'a changed host and key',
      [{ a: [keyed('old.test', 'k1')] }, { a: [keyed('new.test', 'k2')] }],
    ],
    [
      'a changed host and title, with no id',
      [{ a: [linked('A', 'old.test')] }, { a: [linked('B', 'new.test')] }],
    ],
    ['the first source dropping it', [{ a: [emma] }, { b: [emma] }, { a: [] }]],
    ['a move to another source', [{ a: [emma] }, { a: [], b: [book('EMMA', 'Austen, Jane')] }]],
    ['vanishing and returning', [{ a: [emma] }, { a: [] }, { a: [emma] }]],
  ])('outlive %s, and a restart', async (_, [first, ...later]) => {
    const { crawl, clock, restart, keeper } = await shelving();
    const before = booksOf(await crawl(first)).map(lasting);
    for (const sources of later) {
      await clock.advance(HOUR);
      await crawl(sources);
    }
    expect(booksOf(keeper.current).map(lasting)).toEqual(before);
    expect(booksOf((await restart()).current).map(lasting)).toEqual(before);
  });

  it('follow the book when a server deals out its ids anew', async () => {
    const { crawl } = await shelving();
    const dealt = (one, other) => [book('A', 'X', { id: one }), book('B', 'Y', { id: other })];
    const before = booksOf(await crawl({ a: dealt('1', '2') })).map(lasting);
    expect(booksOf(await crawl({ a: dealt('2', '1') })).map(lasting)).toEqual(before);
  });

  it('are not passed on where all entries share one id', async () => {
    const { crawl } = await shelving();
    const sharing = (...titles) =>
      titles.map((title) => book(title, 'X', { id: 'same', file: title }));
    const { id } = named(await crawl({ a: sharing('A', 'B') }), 'A');
    expect((await crawl({ a: sharing('C', 'B') })).book(id)).toBeUndefined();
  });

  it('are the older one’s when two books merge, and both ids resolve for good', async () => {
    const { crawl, clock, restart } = await shelving();
    const [older] = booksOf(await crawl({ a: [], b: [emma] }));
    await clock.advance(HOUR);
    const newer = named(await crawl({ a: [book('Ema', 'Jane Austen', { id: '9' })] }), 'Ema');
    const mended = book('Emma', 'Jane Austen', { id: '9' });
    for (const sources of [{ a: [mended] }, { b: [] }, { a: [], b: [emma] }]) {
      await crawl(sources);
      const { current } = await restart();
      expect(current.size).toBe(1);
      expect(lasting(current.book(newer.id))).toEqual(lasting(older));
      expect(lasting(current.book(older.id))).toEqual(lasting(older));
    }
  });

  it('stay with the first copy when a book splits', async () => {
    const { crawl } = await shelving();
    const [before] = booksOf(await crawl({ a: [emma], b: [emma] }));
    const split = await crawl({ b: [book('Persuasion', 'Jane Austen', { id: '1' })] });
    const { id } = named(split, 'Persuasion');
    expect(named(split, 'Emma').id).toBe(before.id);
    expect(id).not.toBe(before.id);
    const left = await crawl({ a: [] });
    expect(left.book(before.id)).toBeUndefined();
    expect(named(left, 'Persuasion').id).toBe(id);
  });

  it('are unique and settled after any run of crawls', async () => {
    const entry = fc.record({
      id: fc.constantFrom('1', '2', '3'),
      title: fc.constantFrom('A', 'B', 'Poems'),
      languages: fc.constantFrom([], ['en'], ['fr']),
      file: fc.constantFrom('x', 'y'),
    });
    const crawls = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.array(entry, { maxLength: 3 }));
    const settles = async (steps) => {
      const { crawl, restart, store } = await shelving();
      for (const [slug, entries] of steps) {
        const library = await crawl({ [slug]: entries.map((one) => book(one.title, 'X', one)) });
        const books = booksOf(library);
        const written = await store.keys('ledger:');
        expect(books.map(({ id }) => library.book(id))).toEqual(books);
        expect(booksOf((await restart()).current)).toEqual(books);
        expect(await store.keys('ledger:')).toEqual(written);
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(crawls, { minLength: 10 }), settles), {
      seed: 7,
      numRuns: 10,
    });
  });

  it('are read from the documented format', async () => {
    const { crawl, store } = await shelving();
    const segment = {
      books: [['000000000ab', 5, 'Émma']],
      copies: [[1393723915758108, 2, 0]],
      merges: [],
    };
    await store.set([['ledger:0', JSON.stringify(segment)]]);
    const library = await crawl({ a: [emma] });
    expect(library.book('000000000ab')).toMatchObject({
      title: 'Emma',
      firstSeen: 5,
      fileName: 'Émma',
    });
    for (const id of ['ab', '', '000000000AB', '00000000000'])
      expect(library.book(id)).toBeUndefined();
  });
});

describe('the order of New', () => {
  const titled = (...titles) => titles.map((title) => book(title, 'X'));

  it.each([HOUR, 0, -HOUR])('has later books on top when the clock moves by %i', async (step) => {
    const { crawl, clock, restart } = await shelving();
    await crawl({ a: titled('M', 'Z', 'B') });
    await clock.advance(step);
    await crawl({ b: titled('Y', 'Z', 'C') });
    const library = await crawl({ a: titled('B', 'M', 'Z', 'N') });
    expect(newestFirst(library)).toEqual(['N', 'Y', 'C', 'M', 'Z', 'B']);
    expect(newestFirst((await restart()).current)).toEqual(newestFirst(library));
  });
});

describe('replicas', () => {
  it('wait for the lock, and agree on what the first one wrote', async () => {
    const { store, clock, keeper, newKeeper, snapshot } = await shelving();
    const [a, b] = [await snapshot('a', [emma]), await snapshot('b', [book('Emma', 'Austen')])];
    const other = newKeeper();
    const lock = await store.tryLock('ledger');
    const first = keeper.update([a]);
    await vi.waitFor(() => expect(clock.pending()).toContain(200));
    await lock.release();
    await other.update([a, b]);
    await clock.advance(200);
    await first;
    expect(booksOf(keeper.current).map(lasting)).toEqual(booksOf(other.current).map(lasting));
    // One record for each source.
    expect(await store.keys('ledger:')).toHaveLength(2);
  });
});
