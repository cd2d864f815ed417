import { describe, expect, it } from 'vitest';
import { indexer, KEY } from './indexer.js';

const BOOKS = [
  { title: 'Dune', author: 'Frank Herbert', formats: ['pdf', 'epub'] },
  { title: 'Dune Messiah', author: 'Frank Herbert' },
  { title: 'Herbert West', author: 'H. P. Lovecraft', description: 'Not about a dune.' },
  { title: 'Les Misérables', author: 'Victor Hugo' },
  { title: "Ender's Game", author: 'Orson Scott Card' },
  { title: 'War & Peace <abridged>', author: 'Leo Tolstoy' },
  { title: 'The Hobbit', author: 'J. R. R. Tolkien' },
];
const DUNES = [
  'Frank Herbert - Dune [EPUB]',
  'Frank Herbert - Dune [PDF]',
  'Frank Herbert - Dune Messiah [EPUB]',
];

it('tells its capabilities without a key, and nothing of the library', async () => {
  const { ask } = await indexer(1, {
    server: { title: 'Our House', auth: { username: 'a', password: 'b' } },
  });
  const { caps } = await ask('t=caps', '');
  expect(caps).toMatchObject({
    limits: { default: '100', max: '500' },
    searching: {
      search: { available: 'yes', supportedParams: 'q' },
      'book-search': { available: 'yes', supportedParams: 'q,author,title' },
    },
  });
  const books = {
    id: '7000',
    name: 'Books',
    subcat: [
      { id: '7020', name: 'EBook' },
      { id: '7030', name: 'Comics' },
    ],
  };
  expect(caps.categories.category).toContainEqual(books);
  expect(JSON.stringify(caps)).not.toContain('Our House');
});

it.each([
  ["Bindery's test", 't=search&q=dune&cat=7000'],
  ["Bindery's search", 't=book&title=Dune&author=Frank+Herbert&cat=7020&limit=100'],
  ["Prowlarr's test", 't=search&extended=1'],
  ["Readarr's test", 't=book&cat=3030,7020,8010&extended=1&offset=0&limit=100'],
  ["Readarr's last try", 't=search&cat=3030,7020,8010&extended=1&q=Frank+Herbert+Dune'],
  ["LazyLibrarian's search", 't=book&title=The+Hobbit&author=Tolkien&cat=7020&extended=1'],
])('answers %s with items that each program accepts', async (_, query) => {
  const { app, items, upstream } = await indexer(BOOKS);
  const asked = upstream.requests.length;
  const found = await items(query);
  expect(found.length).toBeGreaterThan(0);
  expect(new Set(found.map(({ guid }) => guid['#text'])).size).toBe(found.length);
  for (const item of found) {
    expect(item.title).toMatch(/^.+ - .+ \[(EPUB|PDF)\]$/);
    expect(item.pubDate).toMatch(/^\w{3}, \d\d \w{3} \d{4} \d\d:\d\d:\d\d \+0000$/);
    expect(item.link).toMatch(new RegExp(`^${app.origin}/k/${KEY}/[^?]+\\.torrent$`));
    expect(item.enclosure).toMatchObject({ url: item.link, type: 'application/x-bittorrent' });
    const attributes = Object.fromEntries(
      item['torznab:attr'].map(({ name, value }) => [name, value]),
    );
    expect(attributes).toMatchObject({
      category: '7020',
      seeders: '1',
      size: expect.stringMatching(/^\d+$/),
    });
  }
  expect(upstream.requests.slice(asked).filter(({ url }) => url.includes('/files/'))).toEqual([]);
});

describe('a search', () => {
  it('by a later author names that author first', async () => {
    const { titles } = await indexer([
      { title: 'Good Omens', author: 'Terry Pratchett & Neil Gaiman' },
    ]);
    const both = ['Neil Gaiman & Terry Pratchett - Good Omens [EPUB]'];
    expect(await titles('t=book&title=Good+Omens&author=Neil+Gaiman')).toEqual(both);
    expect(await titles('t=search&q=gaiman+good+omens')).toEqual(both);
    for (const query of ['t=book&author=Pratchett', 't=search']) {
      expect(await titles(query)).toEqual(['Terry Pratchett - Good Omens [EPUB]']);
    }
  });

  it('finds comics under their own category, and still among the ebooks', async () => {
    const { items, titles } = await indexer([
      { title: 'Maus', author: 'Art Spiegelman', formats: ['epub', 'cbz'] },
    ]);
    expect(await items('t=search&cat=7030')).toMatchObject([
      { title: 'Art Spiegelman - Maus [CBZ]', category: ['7030', '7020'] },
    ]);
    for (const id of [7000, 7020]) expect(await titles(`t=search&cat=${id}`)).toHaveLength(2);
  });

  it('finds the books that have every word, and only in the field that was named', async () => {
    const { titles } = await indexer(BOOKS);
    const expected = {
      'q=dune': DUNES,
      'author=Herbert': expect.arrayContaining(DUNES),
      'title=Herbert': ['H. P. Lovecraft - Herbert West [EPUB]'],
      'title=Les+Miserables&author=Hugo,+Victor': ['Victor Hugo - Les Misérables [EPUB]'],
      'title=Enders+Game': ["Orson Scott Card - Ender's Game [EPUB]"],
      'q=War+%26+Peace': ['Leo Tolstoy - War & Peace <abridged> [EPUB]'],
      'title=Hobbit&author=J.R.R.+Tolkien': ['J. R. R. Tolkien - The Hobbit [EPUB]'],
      'q=Dune:+Messiah+(': DUNES.slice(2),
    };
    for (const [query, hits] of Object.entries(expected)) {
      expect(await titles(`t=book&${query}`), query).toEqual(hits);
    }
  });

  it('knows an author however their initials are written, and no namesake', async () => {
    const { titles } = await indexer([
      { title: 'Middlemarch', author: 'George Eliot' },
      { title: 'Four Quartets', author: 'T. S. Eliot' },
      { title: 'Stoner', author: 'JE Williams' },
    ]);
    const expected = {
      'author=TS+Eliot': ['T. S. Eliot - Four Quartets [EPUB]'],
      'title=Four+Quartets&author=Eliot,+TS': ['T. S. Eliot - Four Quartets [EPUB]'],
      'title=Stoner&author=J.E.+Williams': ['JE Williams - Stoner [EPUB]'],
      'title=Middlemarch&author=TS+Eliot': [],
      'author=TE+Eliot': [],
    };
    for (const [query, hits] of Object.entries(expected)) {
      expect(await titles(`t=book&${query}`), query).toEqual(hits);
    }
  });

  it('guesses nothing', async () => {
    const { titles } = await indexer(BOOKS);
    const misses = [
      'q=dun',
      'q=dunes',
      'q=hobit',
      'q=dun*',
      'q=dune+OR+hobbit',
      'q=dune+novel',
      'q=%3F%3F%3F',
    ];
    for (const query of [
      ...misses,
      'title=Dune&author=Brian+Herbert',
      'author=Dune',
      'cat=2000',
      'cat=3030',
    ]) {
      expect(await titles(`t=book&${query}`), query).toEqual([]);
    }
  });

  it('lists the newest first when it has no terms', async () => {
    const { app, upstream, titles } = await indexer(BOOKS);
    await app.clock.advance(1000);
    upstream.books.push({ title: 'Zazie', author: 'Raymond Queneau' });
    await app.post('/opds/refresh').expect(200);
    expect(await titles('t=search&q=&limit=1')).toEqual(['Raymond Queneau - Zazie [EPUB]']);
  });

  it('pages by files, with a short page only at the end', async () => {
    const { titles } = await indexer(BOOKS);
    const pages = await Promise.all(
      [0, 3, 6, 9].map((at) => titles(`t=search&offset=${at}&limit=3`)),
    );
    expect(pages.map(({ length }) => length)).toEqual([3, 3, 2, 0]);
    expect(pages.flat()).toEqual(await titles('t=search'));
  });

  it("finds only the books of the key's reader", async () => {
    const users = [
      { name: 'kid', password: 'a secret', tokens: ['the-childs-token'], hide: 'author:herbert' },
    ];
    const { titles, items, fetched } = await indexer(BOOKS, { users });
    expect(await titles('t=search&q=dune', '&apikey=the-childs-token')).toEqual([]);
    expect(await titles('t=search&q=hobbit', '&apikey=the-childs-token')).toHaveLength(1);
    const [{ link }] = await items('t=search&q=dune');
    await fetched(link.replace(KEY, 'the-childs-token')).expect(404);
  });
});

it("tells errors in Torznab's form, with status 200", async () => {
  const { ask } = await indexer(1);
  const codeOf = async (...given) => (await ask(...given)).error.code;
  expect(await codeOf('t=search', '')).toBe('100');
  expect(await codeOf('t=search', '&apikey=a-wrong-key-it-is')).toBe('100');
  expect(await codeOf('t=tvsearch')).toBe('202');
  for (const query of ['cat=books', 'offset=-1', 'offset=999999', `q=${'a+'.repeat(600)}`]) {
    expect(await codeOf(`t=search&${query}`), query).toBe('201');
  }
});
