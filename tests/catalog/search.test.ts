import { describe, expect, it } from 'vitest';
import { aggregator, crawled } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { ATOM, atom, entry, link, staticSource } from '../support/static-source.js';
import { until } from '../support/until.js';

const dune = { title: 'Dune', author: 'Frank Herbert' };
const messiah = { title: 'Dune Messiah', author: 'Frank Herbert' };
const searches = ({ requests }) => requests.filter(({ url }) => url.includes('?q='));

/** "Home" is wholly indexed; "Town" has to be asked. */
async function homeAndTown(town) {
  const home = await mockCatalog({ books: [messiah, { title: 'C++ Primer', author: 'Lippman' }] });
  const upstream = await mockCatalog({ title: 'Town', crawlable: false, ...town });
  const app = await aggregator({
    feeds: [
      { name: 'Home', url: home.url },
      { name: 'Town', url: upstream.url, poll_depth: 0 },
    ],
  });
  await app.post('/opds/refresh').expect(200);
  return { app, home, town: upstream };
}

describe.each([
  [1, 'inline'],
  [1, 'description'],
  [2, 'inline'],
])('with an OPDS %i source whose search is %s', (version, search) => {
  it('merges and ranks live hits with indexed ones, and can download them', async () => {
    const { app, home, town } = await homeAndTown({
      version,
      search,
      books: [{ ...messiah, formats: ['pdf'] }, dune],
    });
    const { entries } = await app.feed('/opds/search?q=dune');
    expect(entries.map(({ title }) => title)).toEqual(['Dune', 'Dune Messiah']);
    const files = await Promise.all(
      entries.flatMap(({ files }) => files.map(({ href }) => app.bytes(href))),
    );
    expect(files).toEqual([town.fileOf(dune), home.fileOf(messiah), town.fileOf(messiah, 'pdf')]);
    expect(searches(home)).toEqual([]);
  });
});

it('pages through all of the live hits, reading on only when the reader does', async () => {
  const { app, town } = await homeAndTown({ books: 130, pageSize: 25 });
  await app.feed('/opds/search?q=book');
  expect(searches(town)).toHaveLength(1);
  const titles = await app.allTitles('/opds/search?q=book');
  expect(titles.toSorted()).toEqual(town.books.map(({ title }) => title).sort());
});

it('lists a book once when its source is indexed in part', async () => {
  const { app } = await crawled({ books: 130, pageSize: 25, feed: { max_paginate: 2 } });
  const titles = await app.allTitles('/opds/search/home?q=book');
  expect([titles.length, new Set(titles).size]).toEqual([130, 130]);
});

it("answers at the deadline with everyone else's hits, and names the late source", async () => {
  const { app, town } = await homeAndTown({ books: [dune] });
  town.intercept((_, response) =>
    app.clock.after(12_000, () => response.end(atom(entry('Dune Late')))),
  );
  const feed = app.feed('/opds/search?q=dune');
  const json = app.json('/search.json?q=dune&live=true');
  await until(() => expect(searches(town)).toHaveLength(1));
  await app.clock.advance(3000);
  expect(await feed).toMatchObject({
    titles: ['Dune Messiah'],
    subtitle: expect.stringContaining('Town: '),
  });
  expect((await json).missing).toMatchObject([{ source: 'town', late: true }]);
});

it('names a failed source, asks it again soon, and takes 404 for no hits', async () => {
  const { app, town } = await homeAndTown({ books: [dune] });
  town.failFrom({ page: 1 });
  expect((await app.feed('/opds/search?q=dune')).subtitle).toContain(
    'Town: the server answered 500',
  );
  town.failFrom({ page: 1, status: 404 });
  expect((await app.feed('/opds/search?q=messiah')).subtitle).toBeUndefined();
  town.heal();
  await app.clock.advance(11_000);
  expect(await app.allTitles('/opds/search?q=dune')).toEqual(['Dune', 'Dune Messiah']);
});

it("searches one source from that source's feeds, by template and by description", async () => {
  const { app } = await homeAndTown({ books: [dune] });
  const { links } = await app.feed('/opds/source/town/');
  const [description, inline] = links.filter(({ rel }) => rel === 'search');
  expect(String(await app.bytes(description.href))).toContain(`${inline.href}"`);
  expect(await app.allTitles(inline.href.replace('{searchTerms}', 'dune'))).toEqual(['Dune']);
  expect(await app.allTitles('/opds/search/home?q=dune')).toEqual(['Dune Messiah']);
  expect((await app.json('/opds/v2/search/town?query=dune')).publications).toHaveLength(1);
});

it('reads a plus as a space, and an escaped one as itself', async () => {
  const { app, town } = await homeAndTown({ books: [] });
  expect(await app.allTitles('/opds/search?q=dune+messiah')).toEqual(['Dune Messiah']);
  expect(await app.allTitles('/opds/search?q=C%2B%2B')).toEqual(['C++ Primer']);
  const asked = searches(town).map(({ url }) => new URL(url, town.origin).searchParams.get('q'));
  expect(asked).toEqual(['dune messiah', 'C++']);
});

it('keeps the search links when there are no hits, and refuses a query past the limits', async () => {
  const { app, town } = await homeAndTown({ books: [] });
  await app.get(`/opds/search?q=${'x'.repeat(1001)}`).expect(400, /1,?000/);
  await app.get('/opds/search').expect(400, /"q"/);
  expect(searches(town)).toEqual([]);
  const { entries, links } = await app.feed('/opds/search?q=qqqqqq');
  expect(entries).toEqual([]);
  expect(links.filter(({ rel }) => rel === 'search')).toHaveLength(2);
});

it('shows hits that are folders, as Project Gutenberg sends them, with their author', async () => {
  const hit = entry(
    'Oliver Twist',
    '<content type="text">Charles Dickens</content>',
    link('subsection', '/730.opds', ATOM),
  );
  const upstream = await staticSource({
    '/opds': atom(link('search', '/find?query={searchTerms}', ATOM)),
    '/find': atom(hit),
    '/730.opds': atom(entry('Oliver Twist, with images')),
  });
  const app = await aggregator({ feeds: [{ name: 'Public', url: upstream.url }] });
  const [shown] = await app.allEntries('/opds/search?q=oliver');
  expect(shown).toMatchObject({ title: 'Oliver Twist', author: 'Charles Dickens' });
  expect(await app.allTitles(shown.href('subsection'))).toEqual(['Oliver Twist, with images']);
});

it('forgives in feeds and pages, and says so, but not in the JSON routes', async () => {
  const { app } = await homeAndTown({ books: [] });
  const q = 'q=dune+mesiah+sequel';
  const notice = 'Read “mesiah” as “Messiah”. Left out “sequel”.';
  expect(await app.feed(`/opds/search?${q}`)).toMatchObject({
    subtitle: notice,
    entries: [{ title: 'Dune Messiah' }],
  });
  expect(String(await app.bytes(`/search?${q}`))).toContain(notice);
  expect(await app.json(`/search.json?${q}`)).toMatchObject({ numFound: 0 });
  expect(await app.json(`/solr/books/select?${q}`)).toMatchObject({ response: { numFound: 0 } });
});

it('asks a source for plain text as it was typed, and guesses nothing beside its exact hit', async () => {
  const title = 'Dune Mesiah (Fakes, #3)';
  const { app } = await homeAndTown({ books: [{ title, author: 'Anon' }] });
  const feed = await app.feed(`/opds/search?q=${encodeURIComponent(title)}`);
  expect(feed.entries).toHaveLength(1);
  expect(feed.entries[0].title).toContain('Dune Mesiah');
  expect(feed.subtitle).toBeUndefined();
});
