import { describe, expect, it } from 'vitest';
import { correct } from './correcting.js';
import { book, booksOf, shelving } from './shelving.js';

const titles = (library, request) => booksOf(library, request).map(({ title }) => title);
const emma = book('Emma', 'Jane Austen');
const kim = book('Kim', 'Rudyard Kipling');
const horror = [{ name: 'Horror' }];

async function libraryOf(sources) {
  const home = await shelving();
  await home.crawl(sources);
  const { keeper } = home;
  return {
    ...home,
    idOf: (title) => booksOf(keeper.current).find((one) => one.title === title).id,
    correct: (body) => correct(home, keeper, body),
  };
}

describe('an edit', () => {
  it('merges the book with what it has become, and with later arrivals of either name', async () => {
    const typo = book('Emna', 'Jane Austen');
    const { keeper, crawl, correct, idOf } = await libraryOf({ a: [typo], b: [], c: [] });
    const before = keeper.current.book(idOf('Emna'));
    await correct({ kind: 'edit', book: before.id, fields: { title: 'Emma' } });
    await crawl({ b: [emma], c: [typo] });
    const { id, fileName } = before;
    expect(booksOf(keeper.current)).toMatchObject([
      { id, fileName, title: 'Emma', sources: ['a', 'b', 'c'] },
    ]);
    expect(titles(keeper.current, { query: 'title:emna' })).toEqual(['Emma']);
    const { hits } = keeper.current.find({ query: 'emna', offset: 0, limit: 9 }, [
      { slug: 'live', entry: typo },
    ]);
    expect(hits.map((hit) => hit.book?.id)).toEqual([id]);
  });

  it('gives way to a later rename, and not to an earlier one', async () => {
    const { keeper, correct, idOf } = await libraryOf({ a: [emma, kim] });
    const fields = { subjects: ['Old'] };
    await correct({ kind: 'edit', book: idOf('Emma'), fields });
    await correct({ kind: 'rename', field: 'subject', from: 'old', to: 'New' });
    await correct({ kind: 'edit', book: idOf('Kim'), fields });
    expect(booksOf(keeper.current).map(({ subjects }) => subjects)).toEqual([['New'], ['Old']]);
  });
});

describe('a rename', () => {
  it('may change no more than the case of a name', async () => {
    const { keeper, correct } = await libraryOf({ a: [book('Poems', 'Bell Hooks'), kim] });
    await correct({ kind: 'rename', field: 'author', from: 'Hooks, Bell', to: 'bell hooks' });
    const { items } = keeper.current.values('author').list(0, 9);
    expect(items.map(({ value }) => value)).toEqual(['bell hooks', 'Rudyard Kipling']);
  });

  it("reaches a name that only a book's second copy has", async () => {
    const tagged = (name) => book('Emma', 'Jane Austen', { subjects: [{ name }] });
    const { keeper, correct } = await libraryOf({ a: [tagged('Love')], b: [tagged('SF')] });
    await keeper.setViews([{ name: 'kid', sources: ['b'] }]);
    await correct({ kind: 'rename', field: 'subject', from: 'SF', to: 'Satire' });
    expect(booksOf(keeper.viewOf('kid'))[0].subjects).toEqual(['Satire']);
  });
});

describe.each([
  ['edit', (book) => ({ kind: 'edit', book, fields: { title: 'Mended' } })],
  ['hide', (book) => ({ kind: 'hide', book })],
  ['join', (book, other) => ({ kind: 'join', books: [book, other] })],
  ['split', (book) => ({ kind: 'split', book, source: 'b' })],
])('a correction of the kind %s', (_, bodyOf) => {
  const retitled = { ...emma, title: 'Miss Woodhouse' };
  const renumbered = { ...retitled, id: 'another' };
  const shapeOf = ({ current }) =>
    booksOf(current)
      .map(({ id, sources }) => `${id} ${sources}`)
      .sort();

  it.each(['a', 'b'])(
    "outlives a new title and id in %s, and that source's absence",
    async (slug) => {
      const { keeper, crawl, restart, correct, idOf } = await libraryOf({
        a: [emma],
        b: [emma],
        c: [kim],
      });
      await correct(bodyOf(idOf('Emma'), idOf('Kim')));
      const corrected = shapeOf(keeper);
      for (const entry of [retitled, renumbered]) {
        await crawl({ [slug]: [entry] });
        expect(shapeOf(keeper)).toEqual(corrected);
      }
      await crawl({ [slug]: [] });
      await crawl({ [slug]: [renumbered] });
      expect([shapeOf(keeper), shapeOf(await restart())]).toEqual([corrected, corrected]);
    },
  );
});

describe('a book whose title and entry id change at once', () => {
  const identifiers = ['9780141439587'];
  const renamed = (more) => book('Miss Woodhouse', 'Jane Austen', more);
  it.each([
    ['its file stays', [renamed({ links: emma.links })], true],
    ['its ISBN stays', [renamed({ identifiers })], true],
    ['another author has its file', [{ ...kim, links: emma.links }], false],
    [
      'two books have its ISBN',
      [renamed({ identifiers }), book('Sanditon', 'Jane Austen', { identifiers })],
      false,
    ],
  ])('is known again, or not, where %s', async (_, entries, isSame) => {
    const { keeper, crawl, correct, idOf } = await libraryOf({ a: [{ ...emma, identifiers }] });
    const id = idOf('Emma');
    await correct({ kind: 'edit', book: id, fields: { title: 'Mended' } });
    await crawl({ a: entries });
    expect(keeper.current.book(id)?.title).toBe(isSame ? 'Mended' : undefined);
  });
});

describe('a join', () => {
  it('keeps the older id while only the newer book is there', async () => {
    const { keeper, crawl, correct, idOf } = await libraryOf({ a: [emma] });
    await crawl({ b: [kim] });
    const [older, newer] = [idOf('Emma'), idOf('Kim')];
    await correct({ kind: 'join', books: [newer, older] });
    await crawl({ a: [] });
    expect([older, newer].map((id) => keeper.current.book(id).id)).toEqual([older, older]);
  });
});

describe('a split', () => {
  it('overrules an earlier join, and its id leads back to the book once it is undone', async () => {
    const { keeper, correct, idOf } = await libraryOf({ a: [emma], b: [emma], c: [kim] });
    const id = idOf('Emma');
    await correct({ kind: 'join', books: [id, idOf('Kim')] });
    await correct({ kind: 'split', book: id, source: 'c' });
    const split = await correct({ kind: 'split', book: id, source: 'b' });
    const [own] = booksOf(keeper.current, { filters: { source: 'b' } });
    expect([keeper.current.size, own.sources]).toEqual([3, ['b']]);

    await correct({ kind: 'hide', book: own.id });
    expect(keeper.current.book(own.id)).toBeUndefined();
    await keeper.corrections.undo(split.id);
    expect(keeper.current.book(own.id)).toMatchObject({ id, sources: ['a', 'b'] });
  });
});

describe('a restricted reader', () => {
  it('sees a hidden book only once the owner edits the field that hides it', async () => {
    const { keeper, correct, idOf } = await libraryOf({
      a: [emma],
      b: [{ ...emma, subjects: horror }],
    });
    await keeper.setViews([{ name: 'kid', sources: ['a'], hide: 'subject:horror' }]);
    const id = idOf('Emma');
    await correct({ kind: 'rename', field: 'subject', from: 'Horror', to: 'Gothic' });
    await correct({ kind: 'split', book: id, source: 'b' });
    await correct({ kind: 'edit', book: id, fields: { title: 'Mended' } });
    expect(titles(keeper.viewOf('kid'))).toEqual([]);
    await correct({ kind: 'edit', book: id, fields: { subjects: ['Comedy'] } });
    expect(titles(keeper.viewOf('kid'))).toEqual(['Mended']);
  });
});

describe('exclude', () => {
  it("keeps a source's hits out, by what that source says, in live searches too", async () => {
    const [scary, dune] = [{ ...emma, subjects: horror }, book('Dune', 'Frank Herbert')];
    const { keeper } = await libraryOf({
      a: [scary, { ...kim, subjects: horror }, dune],
      b: [emma, { ...dune, subjects: horror }],
    });
    await keeper.setSources([{ slug: 'a', exclude: 'subject:horror' }]);
    const shown = booksOf(keeper.current).map(({ title, sources }) => `${title} ${sources}`);
    expect(shown).toEqual(['Dune a,b', 'Emma b']);
    const entry = book('Dracula', 'Bram Stoker', { subjects: horror });
    const found = (slug) =>
      keeper.current.find({ query: 'dracula', offset: 0, limit: 9 }, [{ slug, entry }]).total;
    expect([found('a'), found('b')]).toEqual([0, 1]);
    await keeper.setSources([{ slug: 'a' }]);
    expect(keeper.current.size).toBe(3);
  });
});
