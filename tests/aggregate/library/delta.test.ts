import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { HOUR } from '../../../src/base/clock.js';
import { IndexBuilder } from '../../../src/search/index-builder.js';
import { answersOf, change, historyOf, snapshotsOf, sources } from './changes.js';
import { book, booksOf, shelving } from './shelving.js';

const ALWAYS = { deltaLimit: () => Infinity };
const NEVER = { deltaLimit: () => -1 };
const RUNS = Number(process.env.PROPERTY_RUNS ?? 8);

describe('a base with a delta', () => {
  it('answers as full builds do, on each of two replicas', { timeout: 600_000 }, async () => {
    const steps = fc.array(change, { minLength: 8, maxLength: 8 });
    const agree = async (first, changes) => {
      const [shared, alone] = [await shelving(), await shelving()];
      const replicas = [shared.newKeeper(ALWAYS), shared.newKeeper(ALWAYS)];
      const rebuilding = alone.newKeeper(NEVER);
      const everSeen = [];
      for (const [step, pages] of historyOf(first, changes).entries()) {
        await Promise.all([shared.clock.advance(HOUR), alone.clock.advance(HOUR)]);
        await rebuilding.update(await snapshotsOf(alone, pages));
        everSeen.push(...booksOf(rebuilding.current));
        const answers = ({ current }) => ({
          ...answersOf(current),
          links: everSeen.map(({ id }) => current.book(id)?.id),
        });
        // They take turns to write the ledger, and each misses some of the crawls.
        replicas.reverse();
        for (const replica of replicas.slice(0, step % 3 ? 1 : 2)) {
          await replica.update(await snapshotsOf(shared, pages));
          expect(answers(replica)).toEqual(answers(rebuilding));
        }
      }
    };
    await fc.assert(fc.asyncProperty(sources, steps, agree), {
      seed: 11,
      numRuns: RUNS,
      endOnFailure: true,
    });
  });

  const pages = Array.from({ length: 60 }, (_, page) =>
    Array.from({ length: 10 }, (_, at) => book(`Book ${10 * page + at} of Many`, 'Ann Onym')),
  );

  it('indexes only the changed page, until a twentieth has changed', async () => {
    const { keeper, snapshot } = await shelving();
    await keeper.update([await snapshot('a', ...pages)]);
    const add = vi.spyOn(IndexBuilder.prototype, 'add');
    const arrival = book('Dune', 'Frank Herbert');
    await keeper.update([await snapshot('a', [arrival, ...pages[0]], ...pages.slice(1))]);
    expect(add).toHaveBeenCalledTimes(11);
    expect(booksOf(keeper.current, { query: 'dune' })).toHaveLength(1);

    add.mockClear();
    await keeper.update([await snapshot('a', ...pages.slice(4))]);
    expect(add).toHaveBeenCalledTimes(560);
    add.mockRestore();
  });

  it('reads no page that has been swept', async () => {
    const { keeper, snapshot, store } = await shelving();
    const before = await snapshot('a', ...pages);
    await keeper.update([before]);
    await store.delete(await store.keys(`page:a:${before.listings[0].url}`));
    const both = [
      await snapshot('a', ...pages.slice(1)),
      await snapshot('b', [pages[0][0], pages[1][0]]),
    ];
    await keeper.update(both);
    await keeper.setViews([{ name: 'kid', sources: ['a'] }]);
    expect([keeper.current.size, keeper.viewOf('kid').size]).toEqual([591, 590]);
  });

  it('lets the first source speak for a book after the sources change places', async () => {
    const { newKeeper, snapshot } = await shelving();
    const keeper = newKeeper(ALWAYS);
    const both = [
      await snapshot('a', [book('Emma', 'Austen')]),
      await snapshot('b', [book('EMMA!', 'Austen')]),
    ];
    await keeper.update(both);
    await keeper.update(both.toReversed());
    expect(booksOf(keeper.current)).toMatchObject([{ title: 'EMMA!', sources: ['b', 'a'] }]);
  });

  it('suggests books from both, and none that has gone', async () => {
    const { newKeeper, snapshot } = await shelving();
    const keeper = newKeeper(ALWAYS);
    const [emma, gone, fresh] = ['Emma', 'Sanditon', 'Persuasion'].map((title) => [
      book(title, 'Jane Austen'),
    ]);
    await keeper.update([await snapshot('a', gone, emma)]);
    await keeper.update([await snapshot('a', fresh, emma)]);
    const like = (example) => keeper.current.similar(example, 9).map(({ book }) => book.title);
    expect(booksOf(keeper.current).map(like)).toEqual([['Persuasion'], ['Emma']]);
  });
});

describe('supplements', () => {
  const known = { description: 'A matchmaker in Highbury', subjects: ['Courtship'], year: 1815 };
  const titles = (keeper, query) => booksOf(keeper.current, { query }).map(({ title }) => title);

  it.each([
    ['a delta', ALWAYS],
    ['a new base', NEVER],
  ])('fill gaps only, and leave again, by %s', async (_, limit) => {
    const { newKeeper, snapshot } = await shelving();
    const keeper = newKeeper(limit);
    const own = { description: 'Spice', subjects: [{ name: 'Deserts' }], issued: '1965' };
    await keeper.update([
      await snapshot('a', [book('Dune', 'Herbert', own), book('Emma', 'Austen')]),
    ]);
    const [dune, emma] = booksOf(keeper.current);
    const growing = new Map();
    for (const { id } of [dune, emma]) await keeper.setSupplements(growing.set(id, known));

    expect(booksOf(keeper.current)).toEqual([
      dune,
      { ...emma, subjects: ['Courtship'], year: 1815 },
    ]);
    for (const query of ['highbury', 'subject:courtship', 'year:1815']) {
      expect(titles(keeper, query)).toEqual(['Emma']);
    }
    await keeper.setSupplements(new Map());
    expect([booksOf(keeper.current), titles(keeper, 'highbury')]).toEqual([[dune, emma], []]);
  });

  it('wait for the first update, and cost nothing when they are the same', async () => {
    const { crawl, newKeeper, snapshots } = await shelving();
    const [{ id }] = booksOf(await crawl({ a: [book('Emma', 'Austen')] }));
    const keeper = newKeeper();
    await keeper.setSupplements(new Map([[id, known]]));
    expect(keeper.ready).toBe(false);
    await keeper.update(snapshots());
    await keeper.setSupplements(new Map([[id, known]]));
    expect([keeper.revision, titles(keeper, 'highbury')]).toEqual([1, ['Emma']]);
  });
});
