import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Rel } from '../../../src/opds/links.js';
import { answersOf, change, historyOf, SLUGS, snapshotsOf, sources } from './changes.js';
import { book, booksOf, shelving } from './shelving.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 8);
const titles = (library, request) => booksOf(library, request).map(({ title }) => title);
const addressOf = ({ slug, key, position }) => `${slug} ${key} ${position}`;
const folder = (title, description) => ({
  id: title,
  title,
  description,
  links: [{ rel: Rel.subsection, href: 'http://books.test/folder' }],
});

describe('a view', () => {
  it('holds the same books as a library of only its copies', { timeout: 600_000 }, async () => {
    // Another server has seen the books at other times, and so names and dates them otherwise.
    const asSet = (books) =>
      books.map(({ id, fileName, firstSeen, ...rest }) => JSON.stringify(rest)).sort();
    const same = async (first, changes, visible, hide) => {
      const [home, other] = [await shelving(), await shelving()];
      const keeper = home.newKeeper({ deltaLimit: () => Infinity });
      await keeper.setViews([
        // Their views are built first, and the others share their layers.
        ...SLUGS.map((slug) => ({ name: slug, sources: SLUGS.filter((one) => one !== slug) })),
        { name: 'some', sources: visible },
        { name: 'fewer', sources: visible, hide },
      ]);
      for (const pages of historyOf(first, changes)) {
        await keeper.update(await snapshotsOf(home, pages));
        const all = await snapshotsOf(other, pages);
        await other.keeper.update(all.filter(({ slug }) => visible.includes(slug)));
        const [view, oracle] = [keeper.viewOf('some'), other.keeper.current];
        expect(answersOf(view, asSet)).toEqual(answersOf(oracle, asSet));
        expect(booksOf(view).map(({ id }) => view.book(id))).toEqual(booksOf(view));
        const hits = booksOf(keeper.current, { filterQueries: [hide] });
        const hidden = new Set(hits.flatMap(({ copies }) => copies.map(addressOf)));
        const left = booksOf(oracle, { filterQueries: [`-(${hide})`] }).filter(
          ({ copies }) => !copies.some((copy) => hidden.has(addressOf(copy))),
        );
        expect(asSet(booksOf(keeper.viewOf('fewer')))).toEqual(asSet(left));
      }
    };
    const hide = fc.constantFrom('subject:horror', 'author:zola OR emma', 'format:pdf');
    const changes = fc.array(change, { minLength: 3, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(
        sources,
        changes,
        fc.subarray(SLUGS, { minLength: 1, maxLength: 2 }),
        hide,
        same,
      ),
      {
        seed: 15,
        numRuns: RUNS,
        endOnFailure: true,
      },
    );
  });

  it('shows a merged book under its id, with only what the visible copy says', async () => {
    const { crawl, keeper } = await shelving();
    const identifiers = ['9780441172719'];
    const [whole] = booksOf(
      await crawl({
        a: [book('Secret Title', 'Pullman', { identifiers, format: 'pdf', issued: '1995' })],
        b: [book('Golden Compass', 'Pullman', { identifiers })],
      }),
    );
    await keeper.setViews([{ name: 'kid', sources: ['b'] }]);
    const seen = keeper.viewOf('kid').book(whole.id);
    expect(seen).toMatchObject({
      id: whole.id,
      fileName: 'Pullman - Golden Compass',
      formats: ['epub'],
    });
    expect(JSON.stringify(seen)).not.toMatch(/Secret|1995|"a"/);
    expect(titles(keeper.viewOf('kid'), { query: 'secret' })).toEqual([]);
  });

  it('is closed to unknown names, and until a changed rule is taken in', async () => {
    const { crawl, keeper } = await shelving();
    const emma = book('Emma', 'Austen');
    const isClosed = (name) => {
      const [view, hits] = [keeper.viewOf(name), [{ slug: 'a', entry: emma }]];
      return view.find({ offset: 0, limit: 9 }, hits).total === 0 && view.hidden(hits)[0];
    };
    await keeper.setViews([{ name: 'kid' }]);
    expect(isClosed('kid')).toBe(true);
    await crawl({ a: [emma] });
    expect([isClosed('kid'), isClosed('stranger')]).toEqual([false, true]);
    const taken = keeper.setViews([{ name: 'kid', hide: 'dune' }]);
    expect(isClosed('kid')).toBe(true);
    await taken;
    expect(isClosed('kid')).toBe(false);
    await keeper.setViews([{ name: 'kid', hide: 'word '.repeat(500) }]);
    expect(isClosed('kid')).toBe(true);
  });
});

describe('hide', () => {
  const horror = [{ name: 'Horror' }];
  const carrie = book('Carrie', 'Stephen King', { subjects: horror });
  const emma = book('Emma', 'Jane Austen', { subjects: [{ name: 'Courtship' }] });
  const viewWith = async (hide) => {
    const { crawl, keeper } = await shelving();
    await crawl({
      a: [carrie, emma],
      b: [book('Carrie', 'Stephen King')],
      c: [book('Kim', 'Kipling')],
    });
    await keeper.setViews([{ name: 'kid', sources: ['a', 'b', 'live'], hide }]);
    return { view: keeper.viewOf('kid'), owner: keeper.current };
  };

  const tags = Array.from({ length: 40 }, (_, at) => ({ name: `Tag ${at}` }));
  it.each([
    ['subject:horror', { subjects: horror }],
    ['subject:horror', { subjects: [...tags, ...horror] }],
    ['description:gore', { description: 'Much gore' }],
    ['publisher:harlequin', { publisher: 'Harlequin' }],
    ['year:[2000 TO *]', { issued: '2011' }],
    ['series:"dark tower"', { series: { name: 'Dark Tower' } }],
  ])('%s is tested against a later copy, seen or not (%#)', async (hide, said) => {
    const { crawl, keeper } = await shelving();
    const mild = { subjects: [{ name: 'School' }], description: 'A prom', publisher: 'Anchor' };
    const own = book('Carrie', 'Stephen King', { ...mild, issued: '1974' });
    await crawl({ a: [own, emma], b: [book('Carrie', 'Stephen King', said)] });
    await keeper.setViews([
      { name: 'some', sources: ['a'], hide },
      { name: 'all', hide },
    ]);
    for (const view of [keeper.viewOf('some'), keeper.viewOf('all')]) {
      expect([titles(view), view.hidesFile('a', own.links[0].href)]).toEqual([['Emma'], true]);
    }
  });

  it('hides a live hit that only a hidden source has, and tags so', async () => {
    const { crawl, keeper } = await shelving();
    await crawl({ a: [carrie] });
    await keeper.setViews([{ name: 'kid', sources: ['live'], hide: 'subject:horror' }]);
    const hits = [book('Carrie', 'Stephen King'), emma].map((entry) => ({ slug: 'live', entry }));
    expect(keeper.viewOf('kid').hidden(hits)).toEqual([true, false]);
  });

  it('lets one copy vouch for a book, and counts what a rule would leave', async () => {
    const { crawl, keeper } = await shelving();
    const bare = book('Emma', 'Jane Austen', { description: 'Highbury' });
    await crawl({ a: [emma, carrie], b: [bare, book('Kim', 'Kipling')] });
    const rules = [
      {},
      { sources: ['b'] },
      { hide: '-subject:courtship' },
      { hide: 'subject:horror' },
    ];
    expect(await Promise.all(rules.map((rule) => keeper.countFor(rule)))).toEqual([3, 2, 1, 2]);
  });

  it('takes no guess and no unfinished word for a match', async () => {
    for (const hide of ['subject:horor', 'carri']) expect((await viewWith(hide)).view.size).toBe(2);
  });

  it('leaves no way to a hidden book', async () => {
    const { view, owner } = await viewWith('subject:horror');
    const hidden = owner.match(carrie);
    const url = carrie.links[0].href;
    expect([view.book(hidden.id), view.match(carrie), view.bookOfFile('a', url)]).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
    expect([view.editions(carrie), view.similar(hidden, 9)]).toEqual([[], []]);
    expect(view.find({ query: 'carie', matching: 'forgiving', offset: 0, limit: 9 })).toEqual({
      total: 0,
      hits: [],
      facets: {},
    });
    const files = [
      ['a', url],
      ['b', url],
      ['c', 'http://any.test/'],
      ['a', emma.links[0].href],
    ];
    expect(files.map((file) => view.hidesFile(...file))).toEqual([true, true, true, false]);
  });

  it.each([
    ['subject:horror', 'a', emma, false],
    ['subject:horror', 'c', emma, true],
    ['subject:horror', 'b', book('Carrie', 'Stephen King'), true],
    ['subject:horror', 'live', book('CARRIE', 'King, Stephen'), true],
    ['subject:horror', 'live', book('Dracula', 'Stoker', { subjects: horror }), true],
    ['subject:horror', 'a', folder('Horror'), true],
    ['subject:horror', 'a', folder('King, Stephen'), true],
    ['subject:horror', 'a', folder('Austen, Jane'), false],
    ['author:stoker', 'live', folder('Dracula', 'Bram Stoker'), true],
    ['-subject:courtship', 'a', folder('By author'), false],
    ['-subject:courtship', 'live', book('Dracula', 'Stoker'), true],
  ])('%s holds for an entry of %s (%#)', async (hide, slug, entry, hidden) => {
    const { view } = await viewWith(hide);
    expect(view.hidden([{ slug, entry }])).toEqual([hidden]);
    const { hits } = view.find({ query: 'zzz', offset: 0, limit: 9 }, [{ slug, entry }]);
    expect(hits).toHaveLength(hidden ? 0 : 1);
  });
});
