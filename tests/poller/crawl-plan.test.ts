import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseFeed } from '../../src/opds/parse/parse-document.js';
import { crawlPlan } from '../../src/poller/crawl-plan.js';
import { allowsReadAhead } from '../../src/upstream/profiles/off-limits.js';
import { lacks, materialDir } from '../support/prerequisites.js';
import { source } from '../support/source.js';
import { crawled, site } from './polling.js';

const NEWEST = '/opds/navcatalog/4f6e6577657374';
const CALIBRE_WEB = 'urn:uuid:2853dacf-ed79-42f5-8e8a-a7bb3d1ae6a2';
const A = { books: ['A'] };
const B = { books: ['B'] };

/** The first page is the root. Every page must be read, and no folder that isn't among them. */
const SERVERS = {
  'Calibre with three libraries, one of them empty': (at) => ({
    [at('/opds')]: {
      folders: [
        `${NEWEST}?library_id=One`,
        '/opds/navcatalog/4f7469746c65?library_id=One',
        ...['One', 'Caf%C3%A9', 'Empty'].map((id) => `/opds?library_id=${id}`),
      ].map(at),
    },
    [at(`${NEWEST}?library_id=One`)]: A,
    [at(`${NEWEST}?library_id=Caf%C3%A9`)]: B,
    [at(`${NEWEST}?library_id=Empty`)]: 404,
  }),
  'one library of Calibre': (at) => ({
    [at('/opds?library_id=Two')]: {
      folders: [`${NEWEST}?library_id=Two`, '/opds?library_id=One'].map(at),
    },
    [at(`${NEWEST}?library_id=Two`)]: A,
  }),
  'Calibre-Web': (at) => ({
    [at('/opds')]: { id: CALIBRE_WEB, folders: ['/opds/books', '/opds/hot', '/opds/new'].map(at) },
    [at('/opds/new')]: A,
  }),
  'Calibre-Web without its shelf of new books': (at) => ({
    [at('/opds')]: { id: CALIBRE_WEB, folders: [at('/opds/books')] },
    [at('/opds/books/letter/00')]: A,
  }),
  COPS: (at) => ({
    [at('/index.php/feed')]: { id: 'cops:catalog', folders: ['feed/authors', 'feed/books'] },
    [at('/index.php/feed/books')]: { folders: ['books/letter/A', 'books/letter/B'] },
    [at('/index.php/feed/books/letter/A')]: A,
    [at('/index.php/feed/books/letter/B')]: B,
  }),
  'an old COPS with a choice of databases': (at) => ({
    [at('/feed.php')]: { id: 'cops:catalog', folders: ['?db=0'] },
    [at('/feed.php?db=0')]: { folders: ['?page=1&db=0', '?page=4&db=0', '?page=41&db=0'] },
    [at('/feed.php?page=4&db=0')]: { folders: ['?page=5&id=A&db=0'] },
    [at('/feed.php?page=5&id=A&db=0')]: A,
  }),
  'COPS with named pages, split by year': (at) => ({
    [at('/feed.php')]: { id: 'cops:catalog', folders: ['?page=authors', '?page=books'] },
    [at('/feed.php?page=books')]: { folders: ['?page=books_year&id=1999'] },
    [at('/feed.php?page=books_year&id=1999')]: A,
  }),
  'Komga in OPDS 1': (at) => ({
    [at('/opds/v1.2/catalog')]: { folders: ['series', 'series/latest', 'books/latest'] },
    [at('/opds/v1.2/books/latest')]: A,
  }),
  'Komga in OPDS 2': (at) => ({
    [at('/opds/v2/catalog')]: { folders: ['libraries', 'libraries/browse'] },
    [at('/opds/v2/libraries/books/latest')]: A,
  }),
  Kavita: (at) => ({
    [at('/api/opds/KEY')]: { folders: ['KEY/on-deck', 'KEY/libraries', 'KEY/collections'] },
    [at('/api/opds/KEY/libraries')]: { folders: ['libraries/1'] },
    [at('/api/opds/KEY/libraries/1')]: { folders: ['../series/7'], next: '?pageNumber=2' },
    [at('/api/opds/KEY/libraries/1?pageNumber=2')]: { folders: ['../series/8'] },
    [at('/api/opds/KEY/series/7')]: A,
    [at('/api/opds/KEY/series/8')]: B,
  }),
  BookLore: (at) => ({
    [at('/api/v1/opds')]: { folders: ['opds/catalog?shelfId=1', 'opds/catalog?page=1&size=50'] },
    [at('/api/v1/opds/catalog?page=1&size=50')]: A,
  }),
  'Stump in OPDS 1': (at) => ({
    [at('/opds/KEY/v1.2/catalog')]: { folders: ['series/latest', 'series', 'libraries'] },
    [at('/opds/KEY/v1.2/series')]: { folders: ['series/ab-12'] },
    [at('/opds/KEY/v1.2/series/ab-12')]: A,
  }),
  'Stump in OPDS 2': (at) => ({
    [at('/opds/v2.0/catalog')]: { folders: ['libraries'] },
    [at('/opds/v2.0/books/browse')]: A,
  }),
};

describe.each(['', '/my/books'])('poll_depth: auto, below "%s"', (base) => {
  it.each(Object.keys(SERVERS))('reads all books of %s, and nothing else', async (name) => {
    const pages = SERVERS[name]((path) => base + path);
    const server = await site(pages);
    const paths = Object.keys(pages);
    const { titles, snapshot, status } = await crawled(source(server.origin + paths[0]));
    expect(server.asked()).toEqual(paths.toSorted());
    expect(await titles()).toEqual(Object.values(pages).flatMap((page) => page.books ?? []));
    expect(status()).toMatchObject({ state: 'ok', note: undefined });
    expect(snapshot().complete).toBe(true);
  });
});

describe('sites that are never crawled', () => {
  const crawlable = (href) => ({
    id: 'root',
    links: [{ rel: 'http://opds-spec.org/crawlable', href }],
    entries: [],
  });

  it.each([
    'https://m.gutenberg.org./ebooks.opds/',
    'https://archive.org/services/opds',
    'https://openlibrary.org/opds',
  ])('give one page: %s', (url) => {
    const plan = crawlPlan(source(url, { pollDepth: 4 }), crawlable(`${url}/all`));
    expect(plan).toMatchObject({ depth: 0, rootPages: 1, listings: [] });
  });

  it("aren't reached through another source's complete listing", () => {
    const root = crawlable('https://www.gutenberg.org/ebooks/search.opds/');
    expect(crawlPlan(source('https://books.example/opds'), root).listings).toEqual([]);
  });

  it('include one that allows no read-ahead', () => {
    expect(allowsReadAhead('https://www.gutenberg.org/ebooks.opds/')).toBe(false);
    expect(allowsReadAhead('https://notgutenberg.org/')).toBe(true);
  });
});

describe.skipIf(lacks(materialDir, 'the captured feeds'))('the plan for a captured root', () => {
  it.each([
    ['calibre-root.xml', 'Calibre', `${NEWEST}?library_id=Calibre_Library`],
    ['calibreweb-root.xml', 'Calibre-Web', '/opds/new'],
    ['cops-bnr-root.xml', 'COPS', '/index.php?page=4'],
    ['komga-root.xml', 'Komga', '/opds/v1.2/books/latest'],
    ['komga-opds2-catalog.json', 'Komga', '/opds/v2/libraries/books/latest'],
    ['kavita-root.xml', 'Kavita', '/api/opds/my-api-key/libraries'],
  ])('%s', (file, name, path) => {
    const url = 'http://127.0.0.1/opds';
    const bytes = readFileSync(join(materialDir, 'data/feeds', file));
    const { profile, listings } = crawlPlan(source(url), parseFeed({ bytes, url }));
    expect(profile.name).toBe(name);
    expect(listings.map((listing) => listing.replace(new URL(listing).origin, ''))).toEqual([path]);
  });
});
