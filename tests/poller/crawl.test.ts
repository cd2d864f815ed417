import { describe, expect, it } from 'vitest';
import { HOUR } from '../../src/base/clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, numberedTitles, site } from './polling.js';

const TREE = {
  '/opds': { folders: ['/a', '/b', '/opds'] },
  '/a': { folders: ['/deep', '/b#top'], books: ['A'] },
  '/b': { books: ['B'], next: '/b2' },
  '/b2': { books: ['B2'] },
  '/deep': { folders: ['/a'], books: ['Deep'] },
};

async function crawl(pages, settings = {}) {
  const server = await site(pages);
  return { server, ...(await crawled(source(`${server.origin}/opds`, settings))) };
}

describe('a crawl', () => {
  it.each([1, 2])('reads the complete listing of an OPDS %i source', async (version) => {
    const catalog = await mockCatalog({ books: 120, version });
    const { titles, snapshot, status, clock, log, crawls } = await crawled(source(catalog.url));
    expect(await titles()).toEqual(numberedTitles(120));
    expect(snapshot().complete).toBe(true);
    expect(snapshot().listings[0].url).toBe(catalog.url);
    const times = { lastSuccess: clock.now(), nextPoll: clock.now() + 6 * HOUR, duration: 0 };
    expect(status()).toEqual({ slug: 'home', state: 'ok', ...times });
    expect(crawls).toEqual([{ slug: 'home', ok: true }]);
    expect(log.map(JSON.parse)).toMatchObject([{ msg: 'Home: crawled', pages: 4, books: 120 }]);
  });

  it('reads only the root of an unknown public server, and says what to set', async () => {
    const server = await site(TREE);
    const upstream = { isPrivate: async () => false };
    const { status, snapshot } = await crawled(source(`${server.origin}/opds`), { upstream });
    expect(server.asked()).toEqual(['/opds']);
    expect(status().note).toContain('Set feeds[0].poll_depth');
    expect(snapshot().complete).toBe(false);
  });

  it.each([
    [0, [], false],
    [1, ['A', 'B', 'B2'], false],
    [2, ['A', 'B', 'B2', 'Deep'], true],
    [9, ['A', 'B', 'B2', 'Deep'], true],
  ])('follows folders to depth %i, each once', async (pollDepth, books, complete) => {
    const { server, titles, snapshot, status } = await crawl(TREE, { pollDepth });
    expect(await titles()).toEqual(books);
    expect(server.requests).toHaveLength(books.length + 1);
    expect(snapshot().complete).toBe(complete);
    expect(status().note).toEqual(complete ? undefined : expect.stringContaining('poll_depth'));
  });

  it('takes a flat catalog for complete, but not one that lists no books', async () => {
    expect((await crawl({ '/opds': { books: ['A'] } })).snapshot().complete).toBe(true);
    expect((await crawl({ '/opds': {} })).snapshot().complete).toBe(false);
  });

  it('is not complete when a listing has fewer entries than it announces', async () => {
    const { snapshot, status } = await crawl({ '/opds': { books: ['A'], total: 9 } });
    expect(snapshot().complete).toBe(false);
    expect(status().note).toContain('announced 9 entries but had 1');
  });

  it('enters no random shelf, loan, facet or other catalog', async () => {
    const other = await site({ '/opds': { books: ['Theirs'] } });
    const traps = ['/opds/discover', '/surprise', '/x?sort=random', '/loans/1/revoke', '/sorted'];
    const links = '<link rel="http://opds-spec.org/facet" href="/sorted" title="Sorted"/>';
    const folders = [...traps, `${other.origin}/opds`, '/publisher/random-house'];
    const pages = { '/opds': { folders, links }, '/publisher/random-house': { books: ['A'] } };
    const { server, status } = await crawl(pages, { pollDepth: 5 });
    expect(server.asked()).toEqual(['/opds', '/publisher/random-house']);
    expect(other.requests).toEqual([]);
    expect(status().note).toBe('folders on other hosts were not read.');
  });

  it('reads a few folders at once, and lists them in order whichever answers first', async () => {
    const catalog = await mockCatalog({ crawlable: false });
    const paths = Array.from({ length: 12 }, (_, n) => `/opds/all?shelf=${n}`);
    const held = [];
    let most = 0;
    const answer = (response, feed) => response.end(JSON.stringify({ metadata: {}, ...feed }));
    catalog.intercept((request, response) => {
      if (request.url === '/opds') {
        answer(response, { navigation: paths.map((href) => ({ title: href, href })) });
        return true;
      }
      most = Math.max(most, held.push(response));
      if (held.length < 3) return true;
      for (const waiting of held.splice(0).reverse()) answer(waiting, { navigation: [] });
      return true;
    });
    const { snapshot } = await crawled(source(catalog.url, { pollDepth: 1 }));
    expect(most).toBe(3);
    const urls = snapshot().listings.map(({ url }) => url.replace(catalog.origin, ''));
    expect(urls).toEqual(['/opds', ...paths]);
  });

  it('shows an entry once when pages overlap', async () => {
    const { titles, snapshot } = await crawl({
      '/opds': { books: ['A', 'B'], next: '/2' },
      '/2': { books: ['B', 'C', 'A'] },
    });
    expect(await titles()).toEqual(['A', 'B', 'C']);
    expect(snapshot().listings[0].pages).toMatchObject([{ count: 3 }]);
  });
});

describe('the limits of a crawl', () => {
  it.each([
    [{ maxPaginate: 2 }, 'feeds[0].max_paginate'],
    [{ maxBooks: 100 }, 'feeds[0].max_books'],
  ])('stop at %o, and leave the way on for readers', async (settings, name) => {
    const catalog = await mockCatalog({ books: 300 });
    const { titles, snapshot, status } = await crawled(source(catalog.url, settings));
    expect(await titles()).toEqual(numberedTitles(100));
    expect(catalog.requests).toHaveLength(3);
    expect(snapshot().complete).toBe(false);
    expect(snapshot().listings[1].next).toBe(`${catalog.url}/all?page=3`);
    expect(status()).toMatchObject({ state: 'ok', note: expect.stringContaining(name) });
  });

  it('count a book once, in however many folders it is', async () => {
    const folders = ['/1', '/2', '/3', '/4', '/5', '/6'];
    const pages = (url) => (url === '/opds' ? { folders } : { books: ['A', 'B'] });
    const { snapshot } = await crawl(pages, { pollDepth: 1, maxBooks: 3 });
    expect(snapshot().complete).toBe(true);
  });

  it.each([
    ['repeat a page', (url) => ({ books: ['A'], next: `${url}x` }), 2, 'nothing new'],
    ['bring empty pages', (url) => ({ next: `${url}x` }), 1, 'nothing new'],
    [
      'form a loop',
      (url) => ({ books: [url], next: url === '/2' ? '/opds' : '/2' }),
      2,
      'nothing new',
    ],
    ['invent books', (url) => ({ books: [url], next: `${url}x` }), 40, 'max_books (40)'],
  ])('end next links that %s', async (_, pages, requests, reason) => {
    const { server, status, snapshot } = await crawl(pages, { maxBooks: 40 });
    expect(server.requests).toHaveLength(requests);
    expect(status().note).toContain(reason);
    expect(snapshot().complete).toBe(false);
  });

  it('read one page of Project Gutenberg whatever the config says', async () => {
    const root = { id: 'http://www.gutenberg.org/ebooks.opds/', folders: ['/a'], next: '/2' };
    const { server, status, snapshot } = await crawl({ '/opds': root }, { pollDepth: 3 });
    expect(server.asked()).toEqual(['/opds']);
    expect(status().note).toContain("Project Gutenberg's terms");
    expect(snapshot().listings[0].next).toBe(`${server.origin}/2`);
  });
});
