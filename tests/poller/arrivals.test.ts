import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../../src/base/clock.js';
import { crawled as server } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, hang, numberedTitles, site, soon } from './polling.js';

async function newestFirst(settings = {}, options = {}) {
  const catalog = await mockCatalog({ books: 300, etags: false });
  const running = await crawled(source(catalog.url, settings), options);
  catalog.requests.length = 0;
  return { catalog, ...running };
}

const arrivals = (count) => numberedTitles(count).map((title) => ({ title: `New ${title}` }));

describe('a look for arrivals', () => {
  it.each([
    [1, 1],
    [50, 2],
    [120, 3],
  ])('takes in %i books with %i requests, and is no crawl', async (count, requests) => {
    const { catalog, visit, titles, status, crawls, changes } = await newestFirst();
    const before = status();
    catalog.books.unshift(...arrivals(count));
    await visit();
    expect(await titles()).toEqual(catalog.books.map(({ title }) => title));
    expect(catalog.requests).toHaveLength(requests);
    expect(changes).toHaveLength(2);
    expect(status()).toEqual(before);
    expect(crawls).toHaveLength(1);
  });

  it('removes no book, and leaves the next crawl nothing to store', async () => {
    const { catalog, visit, titles, refresh, changes } = await newestFirst();
    catalog.books.unshift({ title: 'New' });
    await visit();
    await refresh();
    expect(changes).toHaveLength(2);
    catalog.books.splice(0, 2, { title: 'Newer' });
    await visit();
    expect(await titles()).toHaveLength(302);
  });

  it('shows a book once after its title has been mended', async () => {
    const { catalog, visit, titles } = await newestFirst();
    catalog.books.unshift({ id: 'new', title: 'Dnue' });
    await visit();
    catalog.books[0].title = 'Dune';
    await visit();
    expect(await titles()).toEqual(['Dune', ...numberedTitles(300)]);
  });

  it('asks nothing while nobody reads, and once for all who come together', async () => {
    const { catalog, poller, advance, changes } = await newestFirst();
    expect(poller.checkArrivals()).toBeUndefined();
    await advance(HOUR);
    expect(poller.checkArrivals(['other'])).toBeUndefined();
    expect(catalog.requests).toEqual([]);
    await Promise.all([poller.checkArrivals(), poller.checkArrivals(['home'])]);
    await advance(MINUTE - 1);
    expect(poller.checkArrivals()).toBeUndefined();
    expect(catalog.requests).toHaveLength(1);
    expect(changes).toHaveLength(1);
  });

  it('is off at 0', async () => {
    const { catalog, visit } = await newestFirst({ checkNew: 0 });
    await visit(HOUR);
    expect(catalog.requests).toEqual([]);
  });

  it('comes to a public host once an hour, and never to one that forbids crawling', async () => {
    const { catalog, visit } = await newestFirst(
      {},
      { upstream: { isPrivate: async () => false } },
    );
    await visit(59 * MINUTE);
    expect(catalog.requests).toHaveLength(0);
    await visit();
    await visit(59 * MINUTE);
    expect(catalog.requests).toHaveLength(1);
    const barred = await site({ '/': { id: 'http://www.gutenberg.org/ebooks', books: ['A'] } });
    await (await crawled(source(barred.origin))).visit(HOUR);
    expect(barred.requests).toHaveLength(1);
  });

  it('keeps readers waiting for one second in all', async () => {
    const { catalog, poller, advance, clock } = await newestFirst();
    const waiting = hang(catalog, '/opds');
    await advance(MINUTE);
    const look = poller.checkArrivals();
    await soon(() => waiting.size).toBe(1);
    await clock.advance(SECOND);
    await look;
    expect(poller.checkArrivals()).toBeUndefined();
  });

  it.each([
    [500, true],
    [401, false],
    [429, false],
  ])('leaves the status alone after a %i; asks again a minute later: %s', async (code, again) => {
    const { catalog, visit, status, titles } = await newestFirst();
    catalog.failFrom({ page: 1, status: code });
    await visit();
    expect(catalog.requests.splice(0)).not.toEqual([]);
    await visit();
    expect(catalog.requests.length > 0).toBe(again);
    expect(status().state).toBe('ok');
    expect(await titles()).toHaveLength(300);
  });
});

describe('arrivals at a source that is not newest first', () => {
  it('are noticed by its count', async () => {
    const { catalog, visit, titles } = await newestFirst();
    catalog.books.push({ title: 'New' });
    await visit();
    expect(await titles()).toEqual([...numberedTitles(300), 'New']);
    catalog.books.splice(5, 0, { title: 'Early' });
    catalog.books.push({ title: 'Late' });
    await visit();
    expect(await titles()).toEqual(catalog.books.map(({ title }) => title));
  });

  it('are found by reading a small tree again', async () => {
    const pages = {
      '/': { folders: ['/a', '/b'] },
      '/a': { books: ['A'] },
      '/b': { books: ['B'] },
    };
    const { visit, titles } = await crawled(source((await site(pages)).origin, { pollDepth: 1 }));
    pages['/b'].books.push('New');
    await visit();
    expect(await titles()).toEqual(['A', 'B', 'New']);
  });

  it("come from COPS's recent books, until a crawl has them in their place", async () => {
    const pages = {
      '/feed': { id: 'cops:catalog', folders: ['/feed/books', '/feed/recent'] },
      '/feed/books': { folders: ['/feed/books/letter/A'] },
      '/feed/books/letter/A': { books: ['Ada', 'Anna'] },
      '/feed/recent': { books: ['Anna', 'Ada'] },
    };
    const cops = await site(pages);
    const { visit, titles, refresh } = await crawled(source(`${cops.origin}/feed`));
    for (const title of ['Alice', 'Amy']) {
      pages['/feed/recent'].books.unshift(title);
      pages['/feed/books/letter/A'].books.push(title);
      await visit();
    }
    expect(await titles()).toEqual(['Ada', 'Anna', 'Amy', 'Alice']);
    pages['/feed/books'] = 500;
    pages['/feed/books/letter/A'].books.pop();
    await refresh();
    expect(await titles()).toContain('Amy');
    pages['/feed/books'] = { folders: ['/feed/books/letter/A'] };
    await refresh();
    expect(await titles()).toEqual(['Ada', 'Anna', 'Alice']);
  });

  it("come from the series at the top of Kavita's updates", async () => {
    const at = (path) => `/api/opds/key${path}`;
    const pages = {
      [at('')]: { folders: [at('/recently-updated'), at('/libraries')] },
      [at('/libraries')]: { folders: [at('/libraries/1')] },
      [at('/libraries/1')]: { folders: [at('/series/1'), at('/series/2')] },
      [at('/recently-updated')]: { folders: [at('/series/2'), at('/series/1')] },
      [at('/series/1')]: { books: ['One'] },
      [at('/series/2')]: { books: ['Two'] },
    };
    const kavita = await site(pages);
    const { visit, titles } = await crawled(source(kavita.origin + at('')));
    pages[at('/series/2')].books.push('Two II');
    kavita.requests.length = 0;
    await visit();
    expect(await titles()).toEqual(['One', 'Two', 'Two II']);
    expect(kavita.requests).toHaveLength(3);
  });
});

describe("a reader's visit", () => {
  it.each(['/opds/new', '/opds/search?q=zazie', '/opds/source/home/all'])(
    'to %s shows the book that came a minute ago',
    async (path) => {
      const { app, upstream } = await server({ books: 120 });
      await app.feed(path);
      upstream.books.unshift({ title: 'Zazie', author: 'Raymond Queneau' });
      await app.clock.advance(MINUTE);
      expect((await app.feed(path)).entries[0].title).toBe('Zazie');
    },
  );
});
