import { describe, expect, it } from 'vitest';
import { DAY } from '../../src/base/clock.js';
import { crawled } from '../support/aggregator.js';

const books = [
  {
    title: 'Dune Messiah (Dune Chronicles, #2)',
    author: 'Herbert, Frank',
    language: 'eng',
    subjects: ['SF/Fantasy'],
  },
  {
    title: 'Children of Dune',
    author: 'Frank Herbert',
    language: 'en-US',
    series: { name: 'Dune Chronicles', position: 10 },
  },
  {
    title: 'Dune (Dune Chronicles, #1)',
    author: 'Frank Herbert',
    language: 'en',
    formats: ['epub', 'pdf'],
  },
  { title: 'Candide', author: 'Voltaire', language: 'fre', formats: ['pdf'] },
];

describe('the root', () => {
  it('has the built-in feeds that have books, and then the sources', async () => {
    const { app } = await crawled({ books });
    expect(await app.allTitles('/opds')).toEqual([
      'All books',
      'New',
      'Authors',
      'Series',
      'Subjects',
      'Home',
    ]);
    expect(await (await crawled({ books: [] })).app.allTitles('/opds/')).toEqual(['Home']);
  });

  it('shows their first books as groups in OPDS 2', async () => {
    const { app } = await crawled({ books });
    const { groups, navigation } = await app.json('/opds/v2');
    expect(groups).toMatchObject([
      { metadata: { title: 'New' }, links: [{ href: '/opds/v2/new' }] },
    ]);
    expect(groups[0].publications).toHaveLength(4);
    for (const { href } of navigation)
      await app
        .get(href)
        .expect(200)
        .expect('content-type', /opds\+json/);
  });
});

it('lists authors, series in reading order, and subjects', async () => {
  const { app } = await crawled({ books });
  const titlesIn = async (...path) => app.allTitles(await app.open('/opds', ...path));
  expect(await titlesIn('Authors')).toEqual(['Frank Herbert', 'Voltaire']);
  expect(await titlesIn('Authors', 'Voltaire')).toEqual(['Candide']);
  expect(await titlesIn('Series', 'Dune Chronicles')).toEqual([
    '1. Dune',
    '2. Dune Messiah',
    '10. Children of Dune',
  ]);
  expect(await titlesIn('Subjects', 'SF/Fantasy')).toEqual(['Dune Messiah']);
  expect(await titlesIn('Home', 'All books')).toEqual(books.map(({ title }) => title));
});

it('counts facets, and keeps every choice in the others and on later pages', async () => {
  const { app } = await crawled({ books, server: { default_max_entries: 1 } });
  const all = await app.feed('/opds/all');
  const counts = (feed, group) =>
    feed
      .facets(group)
      .slice(1)
      .map((facet) => [facet.title, facet['thr:count']]);
  expect(counts(all, 'Language')).toEqual([
    ['English', '3'],
    ['French', '1'],
  ]);
  expect(counts(all, 'Source')).toEqual([['Home', '4']]);

  const pdfs = await app.feed(all.facets('Format').find(({ title }) => title === 'PDF').href);
  expect(counts(pdfs, 'Language')).toEqual([
    ['English', '1'],
    ['French', '1'],
  ]);
  expect(pdfs.facets('Format').find((facet) => facet['opds:activeFacet']).title).toBe('PDF');
  const byAuthor = pdfs.facets('Order').find(({ title }) => title === 'Author');
  expect(await app.allTitles(byAuthor.href)).toEqual(['Dune', 'Candide']);
  await app.get('/opds/all?sort=colour').expect(400, /"sort" must be one of/);
});

it('gives long lists an index of letters, and pages what is under a letter', async () => {
  const many = Array.from({ length: 300 }, (_, index) => ({
    title: `${'ABC'[index % 3]}${index} book`,
    author: `Jo ${'XYZ'[index % 3]}man${index}`,
    formats: index % 3 === 0 && index > 0 ? ['pdf'] : ['epub'],
  }));
  const { app } = await crawled({ books: many, pageSize: 100 });
  expect(await app.allTitles('/opds/authors')).toEqual(['X', 'Y', 'Z']);
  const underY = await app.open('/opds/authors', 'Y');
  expect((await app.feed(underY)).entries).toHaveLength(60);
  expect(new Set(await app.allTitles(underY)).size).toBe(100);
  const underB = (await app.feed('/opds/all'))
    .facets('Title starts with')
    .find(({ title }) => title === 'B');
  expect(await app.allTitles(underB.href)).toHaveLength(100);

  const letters = async (path) =>
    (await app.feed(path))
      .facets('Title starts with')
      .slice(1)
      .map((facet) => facet.title + facet['thr:count']);
  expect(await letters('/opds/all?format=epub')).toEqual(['A1', 'B100', 'C100']);
  expect(await letters('/opds/all?format=epub&letter=B')).toEqual(['A1', 'B100', 'C100']);
  expect(await letters('/opds/all?format=pdf&letter=B')).toEqual(['A99']);
});

describe('New', () => {
  it('puts a later book first whatever its title, with the same links below it', async () => {
    const { app, upstream } = await crawled({ books });
    const before = await app.allEntries('/opds/new');
    await app.clock.advance(3 * DAY);
    upstream.books.push({ title: 'Zazie', author: 'Raymond Queneau' });
    await app.post('/opds/refresh').expect(200);
    const [newest, ...rest] = await app.allEntries('/opds/new');
    expect(newest.title).toBe('Zazie');
    expect(rest.map(({ links }) => links)).toEqual(before.map(({ links }) => links));
    expect(await app.allTitles('/opds/new?since=day')).toEqual(['Zazie']);
    expect(await app.allTitles('/opds/new?since=week')).toHaveLength(5);
  });

  it("has a first page longer than KOReader's sync takes", async () => {
    const { app } = await crawled({ books: 70, server: { default_max_entries: 20 } });
    expect((await app.feed('/opds/new')).entries).toHaveLength(20);
    const { text } = await app.get('/opds/new').set('user-agent', 'KOReader/2026.07').buffer();
    expect(text.match(/<entry>/g)).toHaveLength(60);
  });
});

it('keeps the stored books when a repoll fails halfway', async () => {
  const { app, upstream } = await crawled({ books: 120 });
  upstream.failFrom({ page: 2 });
  await app.post('/opds/refresh').expect(502);
  expect(await app.allTitles('/opds/all')).toHaveLength(120);
});

describe('the reading list', () => {
  const list =
    'Title,Author,Exclusive Shelf,My Rating\nEmma,Jane Austen,to-read,0\nCandide,Voltaire,to-read,0\nDune,Frank Herbert,read,5\n';

  it('says what is available, and lists it as it arrives', async () => {
    const { app, upstream } = await crawled({ books });
    const { body } = await app.put('/api/wanted').type('form').send(list).expect(200);
    expect(body.books).toEqual([
      { title: 'Emma', author: 'Jane Austen', available: false },
      { title: 'Candide', author: 'Voltaire', available: true },
    ]);
    expect(await app.allTitles('/opds/wanted')).toEqual(['Candide']);
    upstream.books.push({ title: 'Emma', author: 'Austen, Jane' });
    await app.post('/opds/refresh').expect(200);
    expect(await app.allTitles('/opds/wanted')).toEqual(['Emma', 'Candide']);
    expect(await (await app.restart()).allTitles('/opds/wanted')).toEqual(['Emma', 'Candide']);
  });

  it('suggests the next book of a series, and similar ones, with the reason', async () => {
    const { app } = await crawled({ books });
    await app.put('/api/wanted').send(list).expect(200);
    const [next] = await app.allEntries(await app.open('/opds', 'For you'));
    expect(next).toMatchObject({
      title: 'Dune Messiah',
      description: expect.stringMatching(/^.*Dune Chronicles/),
    });
    expect(await app.allTitles(next.href('related'))).toEqual(
      expect.arrayContaining(['Dune', 'Children of Dune']),
    );
  });

  it('stays as it was when a file has no titles or is too large', async () => {
    const { app } = await crawled({ books });
    await app.put('/api/wanted').send(list).expect(200);
    await app
      .put('/api/wanted')
      .send('Colour,Size\nred,1\n')
      .expect(400, /Colour.*Size/);
    await app
      .put('/api/wanted')
      .type('text/csv')
      .send(Buffer.alloc(17 * 2 ** 20))
      .expect(413, /16 MiB/);
    expect((await app.json('/api/wanted')).books).toHaveLength(2);
  });
});
