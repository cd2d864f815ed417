import { describe, expect, it } from 'vitest';
import { crawled as server } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, numberedTitles, site } from './polling.js';

describe('a listing that ends short of its own count', () => {
  it.each([120, 0, undefined])('removes nothing if its empty page announces %s', async (total) => {
    const books = numberedTitles(120);
    const pages = {
      '/': { books: books.slice(0, 50), total: 120, next: '/2' },
      '/2': { books: books.slice(50), total: 120 },
    };
    const { refresh, titles } = await crawled(source((await site(pages)).origin));
    pages['/2'] = { books: [], total };
    for (let round = 0; round < 2; round++) {
      expect(await refresh()).toMatchObject({
        state: 'error',
        error: 'a listing announced 120 entries but had 50, so none of its books was removed.',
      });
      expect(await titles()).toEqual(books);
    }
    pages['/'] = { books: books.slice(0, 50), total: 50 };
    expect((await refresh()).state).toBe('ok');
    expect(await titles()).toHaveLength(50);
  });

  it('loses a deleted book if the server has always counted too many', async () => {
    const pages = { '/': { books: ['A', 'B'], total: 5 } };
    const { refresh, titles } = await crawled(source((await site(pages)).origin));
    pages['/'] = { books: ['A'], total: 4 };
    expect((await refresh()).state).toBe('ok');
    expect(await titles()).toEqual(['A']);
  });

  it('is read again with other page sizes if tied entries were repeated and skipped', async () => {
    const books = numberedTitles(200);
    // The two books at each border tie, and both pages show the same one of them.
    const tied = await site((path) => {
      const query = new URL(path, 'http://host').searchParams;
      const [page, size] = [Number(query.get('page') ?? 1), Number(query.get('size') ?? 50)];
      const from = (page - 1) * size;
      const shown = books.slice(from, from + size).with(0, books[Math.max(from - 1, 0)]);
      const next = from + size < books.length ? `/?page=${page + 1}&size=${size}` : undefined;
      return { books: shown, total: books.length, next };
    });
    const { titles, snapshot, status, refresh, changes } = await crawled(source(tied.origin));
    expect((await titles()).sort()).toEqual(books.toSorted());
    expect(snapshot().complete).toBe(true);
    expect(status().note).toBeUndefined();
    await refresh();
    expect(changes).toHaveLength(1);
  });
});

describe('a listing that the crawl left early', () => {
  it.each([50, 60, 130])('can be paged to its end after %i arrivals', async (count) => {
    const { app, upstream } = await server({ books: 200, feed: { max_paginate: 2 } });
    upstream.books.unshift(...numberedTitles(count).map((title) => ({ title: `New ${title}` })));
    const titles = await app.allTitles('/opds/source/home/all');
    expect(titles.filter((title) => title.startsWith('Book'))).toEqual(numberedTitles(200));
  });

  it('is read ahead, but not past its limit', async () => {
    const catalog = await mockCatalog({ books: 200, pageSize: 10 });
    const limits = [{ maxPaginate: 13 }, { maxBooks: 130 }];
    for (const limit of limits) {
      catalog.requests.length = 0;
      const { titles } = await crawled(source(catalog.url, limit));
      expect(await titles()).toEqual(numberedTitles(130));
      expect(catalog.requests).toHaveLength(14);
    }
  });
});
