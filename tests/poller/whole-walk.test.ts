import { describe, expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { source } from '../support/source.js';
import { pretendNetwork } from '../upstream/client-setup.js';
import { crawled, numberedTitles, site } from './polling.js';

const BOOKS = numberedTitles(200);

function paged(path, books, size = 20) {
  const at = (start) => (start ? `${path}?from=${start}` : path);
  const pages = {};
  for (let start = 0; start < books.length; start += size) {
    const next = start + size < books.length ? at(start + size) : undefined;
    pages[at(start)] = { books: books.slice(start, start + size), next };
  }
  return pages;
}

function indexed(path, books, size = 2) {
  const pages = {};
  for (let start = 0; start < books.length; start += size) {
    pages[`${path}/${start}`] = { books: books.slice(start, start + size) };
  }
  return { [path]: { folders: Object.keys(pages) }, ...pages };
}

/** The root's folders are the first pages of `branches`. */
async function walked(...branches) {
  const folders = branches.map((pages) => Object.keys(pages)[0]);
  const pages = Object.assign({ '/opds': { folders } }, ...branches);
  return { pages, ...(await crawledSite(pages)) };
}

async function crawledSite(pages, path = '/opds') {
  const server = await site(pages);
  const running = await crawled(source(server.origin + path));
  return {
    ...running,
    books: async () => [...new Set(await running.titles())].sort(),
    asked: (start = '') => server.asked().filter((url) => url.startsWith(start)).length,
  };
}

describe('an unknown server on a private address', () => {
  it('is read whole, however deep and whatever leads back up', async () => {
    const { books, status, snapshot, asked } = await crawledSite({
      '/opds': { folders: ['/a', '/random', '/logout'], books: ['A'] },
      '/a': { folders: ['/opds', '/a/b'] },
      '/a/b': { folders: ['/a', '/a/b/c'], books: ['B'] },
      '/a/b/c': { books: ['C'] },
    });
    expect(await books()).toEqual(['A', 'B', 'C']);
    expect([status().note, snapshot().complete, asked()]).toEqual([undefined, true, 4]);
  });

  it('costs little more than its list of all books', async () => {
    const { books, asked, snapshot, refresh } = await walked(
      indexed('/authors', BOOKS),
      paged('/recent', BOOKS.toReversed()),
      paged('/all', BOOKS),
    );
    expect(await books()).toEqual(BOOKS.toSorted());
    expect([asked('/all'), asked('/authors'), snapshot().complete]).toEqual([10, 4, true]);
    expect(asked('/recent')).toBeLessThan(4);
    const { version } = snapshot();
    await refresh();
    expect(snapshot().version).toBe(version);
  });

  it('is left early where it repeats, and says so if nothing promised all books', async () => {
    const { books, asked, snapshot, status } = await walked(
      indexed('/x', BOOKS),
      indexed('/y', BOOKS),
    );
    expect(await books()).toEqual(BOOKS.toSorted());
    expect([asked('/x'), asked('/y')]).toEqual([101, 31]);
    expect(snapshot().complete).toBe(false);
    expect(status().note).toMatch(/repeated known books.*poll_depth/);
  });

  it.each([
    [
      'a list that starts like an earlier one',
      [paged('/x', BOOKS.slice(0, 100)), paged('/y', BOOKS)],
    ],
    [
      'an index that starts with known books',
      [paged('/x', BOOKS.slice(0, 180)), indexed('/y', BOOKS)],
    ],
    [
      'a shelf beside the list of all',
      [paged('/all', BOOKS.slice(1)), paged('/y', BOOKS.slice(0, 1))],
    ],
    ['a small index', [paged('/x', BOOKS.slice(1)), indexed('/y', BOOKS.slice(0, 50))]],
  ])('loses no book of %s', async (_, branches) => {
    expect(await (await walked(...branches)).books()).toEqual(BOOKS.toSorted());
  });

  it('goes back to a part of an index when another part has new books', async () => {
    const letters = Array.from({ length: 21 }, (_, n) => `/y/${n}`);
    const last = indexed('/y/20', [...BOOKS.slice(0, 100), 'Hidden', ...BOOKS.slice(100)]);
    const others = Object.fromEntries(letters.map((url) => [url, { books: [url] }]));
    const { books } = await walked(paged('/x', BOOKS), {
      '/y': { folders: letters },
      ...others,
      ...last,
    });
    expect(await books()).toContain('Hidden');
  });

  it.each([
    ['the same books', ['A'], 20],
    ['no books', [], 510],
  ])('gets past endless folders with %s', async (_, repeated, most) => {
    const { books, asked } = await crawledSite((url) => {
      if (url === '/opds') return { folders: ['/maze', '/z'], books: ['A'] };
      return url === '/z' ? { books: ['Z'] } : { folders: [`${url}a`, `${url}b`], books: repeated };
    });
    expect(await books()).toEqual(['A', 'Z']);
    expect(asked()).toBeLessThan(most);
  });

  it('keeps its books while its folders fail', async () => {
    const { pages, books, refresh } = await walked(indexed('/x', BOOKS));
    for (const url of Object.keys(pages).slice(1)) pages[url] = 500;
    await refresh().catch(() => {});
    expect(await books()).toEqual(BOOKS.toSorted());
  });

  it('is followed into the folders of a listing that calls itself complete', async () => {
    const links = '<link rel="http://opds-spec.org/crawlable" href="/complete"/>';
    const { books } = await crawledSite({
      '/opds': { links },
      '/complete': { folders: ['/more'], books: ['A'] },
      '/more': { books: ['B'] },
    });
    expect(await books()).toEqual(['A', 'B']);
  });
});

it('reads a directory that is called Random', async () => {
  const pages = { '/?opds': { folders: ['Random/?opds'] }, '/Random/?opds': { books: ['A'] } };
  expect(await (await crawledSite(pages, '/?opds')).books()).toEqual(['A']);
});

it('reads only the root of an unknown server on a public address, and says so', async () => {
  const server = await site({ '/opds': { folders: ['/a'] }, '/a': { books: ['A'] } });
  const network = pretendNetwork({ 'far.test': ['93.184.216.34'] }, server);
  const feeds = [{ name: 'Far', url: 'http://far.test/opds' }];
  const app = await aggregator({ feeds }, { network });
  await app.post('/opds/refresh').expect(200);
  expect(new Set(server.asked())).toEqual(new Set(['/opds']));
  const { sources } = await app.json('/api/status');
  expect(sources[0].note).toMatch(/only the root.*public address.*feeds\[0\]\.poll_depth/);
});
