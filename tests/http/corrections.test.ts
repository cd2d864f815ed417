import { describe, expect, it } from 'vitest';
import { described } from '../support/openapi.js';
import { household } from './household/household.js';

const emna = { id: 'e1', title: 'Emna', author: 'Jane Austin', description: 'Lorem ipsum' };
const dune = { title: 'Dune', author: 'Frank Herbert' };
const junk = { title: 'Scanned Page', author: 'Nobody', subjects: ['Junk'] };

async function library(more = {}) {
  const parts = await household({
    Home: { books: [emna, dune, junk], ...more },
    Attic: {
      books: [
        { ...dune, formats: ['pdf'] },
        { title: 'Kim', author: 'Rudyard Kipling' },
      ],
    },
  });
  const docs = async (q) => (await parts.app.json(`/search.json?q=${q}`)).docs;
  return {
    ...parts,
    docs,
    keyOf: async (q) => (await docs(q))[0].key,
    correct: (body, status = 201) =>
      described(parts.app.post('/api/corrections').send(body), status),
    submit: (fields) => parts.app.post('/corrections').type('form').send(fields),
  };
}

const undo = (app, id) => app.delete(`/api/corrections/${id}`);

describe('corrections', () => {
  it('show in every format from the next request on, and until they are undone', async () => {
    const { app, kim, docs, keyOf, correct } = await library();
    const [book, before] = [await keyOf('emna'), await kim.feed('/opds/all')];
    const fields = {
      title: 'Emma <&>',
      authors: ['Jane Austen'],
      series: 'Novels',
      position: 4,
      language: 'English',
      summary: 'A matchmaker',
    };
    const made = await correct({ kind: 'edit', book, fields });
    expect(made).toMatchObject({ kind: 'edit', book, fields: { ...fields, language: 'en' } });

    const [inSeries] = (await kim.feed('/opds/series?name=Novels')).entries;
    expect(inSeries).toMatchObject({ author: 'Jane Austen', files: before.entry('Emna').files });
    expect((await kim.get(`/book/${book}`)).text).toMatch(/Emma &[^<]*<.*A matchmaker/s);
    for (const q of ['emna', 'matchmaker', 'language:en']) expect(await keyOf(q)).toBe(book);
    expect(await docs('description:lorem')).toEqual([]);

    const restarted = await app.restart();
    expect(await described(restarted.get('/api/corrections'), 200)).toEqual({ items: [made] });
    expect(await restarted.allTitles('/opds/all')).toContain('Emma <&>');
    await described(undo(restarted, made.id), 204);
    await described(undo(restarted, made.id), 404);
    expect(await restarted.allTitles('/opds/all')).toEqual(before.titles);
  });

  it("hide a book from the library, its source's own list and its links", async () => {
    const { app, kim, keyOf, correct } = await library();
    const lists = ['/opds/all', '/opds/source/home/all'];
    const links = [];
    for (const list of lists) links.push((await kim.feed(list)).entry(junk.title).files[0].href);
    await correct({ kind: 'hide', book: await keyOf('scanned') });
    for (const reader of [app, kim]) {
      for (const list of lists) expect(await reader.allTitles(list)).not.toContain(junk.title);
      for (const link of links) await reader.get(link).expect(404);
    }
  });

  it('split a book into two with their own files, and join two into one', async () => {
    const { app, upstreams, docs, keyOf, correct } = await library();
    const book = await keyOf('dune');
    await correct({ kind: 'split', book, source: 'attic' });
    const own = (await docs('dune')).find(({ key }) => key !== book);
    const { entries } = await app.feed(`/opds/book/${own.key}`);
    expect(await app.bytes(entries[0].files[0].href)).toEqual(upstreams.Attic.fileOf(dune, 'pdf'));
    await correct({ kind: 'join', books: [own.key, book] });
    expect(await docs('dune')).toMatchObject([{ key: book, format: ['epub', 'pdf'] }]);
  });

  it('refuse what they cannot do, and name the cause', async () => {
    const { app, kim, keyOf, correct } = await library();
    const book = await keyOf('emna');
    const edit = (fields) => ({ kind: 'edit', book, fields });
    const refusals = [
      [{ kind: 'toString' }, 400, 'kind must be one of edit, hide'],
      [{ kind: 'hide', book: 'nothing' }, 404, 'no such book'],
      [edit({}), 400, 'fields must have a field'],
      [edit({ title: ' ' }), 400, 'fields.title must not be empty'],
      [edit({ title: 'a\0b' }), 400, 'one line of text'],
      [edit({ authors: 'Jane' }), 400, 'fields.authors must be a list'],
      [edit({ isbn: '1' }), 400, 'fields.isbn is not a known field'],
      [edit({ position: 2 }), 400, 'needs a series'],
      [edit({ language: 'not one!' }), 400, 'must be a language'],
      [{ kind: 'join', books: [book] }, 400, 'two books'],
      [{ kind: 'join', books: [book, book] }, 409, 'one book already'],
      [{ kind: 'split', book, source: 'attic' }, 400, "the book's sources: home"],
      [{ kind: 'split', book, source: 'home' }, 409, 'only one'],
      [{ kind: 'rename', field: 'title', from: 'a', to: 'b' }, 400, 'author, series, subject'],
    ];
    for (const [body, status, cause] of refusals)
      expect((await correct(body, status)).error).toContain(cause);
    expect(await app.json('/api/corrections')).toEqual({ items: [] });
    for (const path of [
      '/api/corrections',
      '/corrections',
      '/corrections/duplicates',
      `/book/${book}/correct`,
    ]) {
      await kim.get(path).expect(403);
    }
    expect((await kim.get(`/book/${book}`)).text).not.toMatch(/\/correct|each source/i);
  });
});

describe("the owner's forms", () => {
  it('store only the fields that were changed, and keep what was typed after a refusal', async () => {
    const { app, keyOf, submit } = await library();
    const book = await keyOf('emna');
    const form = {
      ...{
        kind: 'edit',
        book,
        back: `/book/${book}`,
        'fields.title': 'Emna',
        'fields.position': '',
      },
      ...{ 'fields.authors': 'Jane Austen\r\n\r\nA Lady ', 'fields.summary': 'Lorem ipsum\r\n' },
    };
    const refused = await submit({ ...form, 'fields.position': 'two' }).expect(400);
    expect(refused.text).toMatch(/A Lady.*This must be a number/s);
    await submit(form).expect(303).expect('location', `/book/${book}`);
    await submit(form).expect(303);
    const { items } = await app.json('/api/corrections');
    expect(items.map(({ fields }) => fields)).toEqual([{ authors: ['Jane Austen', 'A Lady'] }]);
    expect((await app.get(`/book/${book}`)).text).toMatch(
      /Jane Austen.*each source says.*Jane Austin/s,
    );
    const mistyped = await submit({
      kind: 'rename',
      field: 'author',
      from: 'Jane Asten',
      to: 'J',
    }).expect(400);
    expect(mistyped.text).toContain('This is no author in the library');
  });

  it.each(['join', 'dismiss'])(
    'take a likely duplicate off the list with one tap on %s',
    async (kind) => {
      const { app, submit } = await library({ books: [emna, { ...emna, id: 'again' }] });
      const pairs = async () => [
        ...(await app.get('/corrections/duplicates')).text.matchAll(
          /value="join">.*?"first" value="(\w+)">.*?"second" value="(\w+)"/gs,
        ),
      ];
      const [[, first, second]] = await pairs();
      await submit({ kind, first, second }).expect(303);
      expect(await pairs()).toEqual([]);
      const [, undoing] = /action="(\/corrections\/\w+\/undo)"/.exec(
        (await app.get('/corrections')).text,
      );
      await app.post(undoing).expect(303);
      expect(await pairs()).toHaveLength(1);
    },
  );
});

describe('feeds[].exclude', () => {
  it('keeps its hits out of the library, until a reload takes it away', async () => {
    const { app, settingsWith } = await library({ feed: { exclude: 'subject:junk OR dune' } });
    expect(await app.allTitles('/opds/all')).toEqual(['Dune', 'Emna', 'Kim']);
    const settings = settingsWith({});
    await app.reload({ ...settings, feeds: settings.feeds.map(({ exclude, ...feed }) => feed) });
    expect(await app.allTitles('/opds/all')).toContain(junk.title);
  });

  it('is refused where it would not leave out what it seems to', async () => {
    const { app, upstreams } = await library();
    const source = { name: 'Third', url: `${upstreams.Home.url}?again`, exclude: 'subjekt:junk' };
    const { body } = await app.post('/api/sources').send(source).expect(400);
    expect(body.error).toMatch(/^exclude can't be used/);
  });
});
