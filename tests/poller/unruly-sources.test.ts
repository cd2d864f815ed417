import { describe, expect, it } from 'vitest';
import { DAY } from '../../src/base/clock.js';
import { loopbackServer } from '../support/loopback-server.js';
import { source } from '../support/source.js';
import { ATOM, atom, book } from '../support/static-source.js';
import { crawled, numberedTitles, site } from './polling.js';

/** One page of ten of `books`, with no count. */
function pageOf(books, path) {
  const [listing, from = 0] = path.split('?from=');
  const end = Number(from) + 10;
  const next = end < books.length ? `${listing}?from=${end}` : undefined;
  return { books: books.slice(Number(from), end), next };
}

describe('a source whose ETag never moves', () => {
  it('shows its new books at a refresh', async () => {
    const books = ['A'];
    const server = await loopbackServer((request, response) => {
      response.writeHead(request.headers['if-none-match'] ? 304 : 200, {
        etag: '"1"',
        'content-type': ATOM,
      });
      response.end(atom(books.map((title) => book(title)).join('')));
    });
    const { refresh, titles } = await crawled(source(server.origin));
    books.push('New');
    await refresh();
    expect(await titles()).toEqual(['A', 'New']);
  });
});

describe('a source that starts to count too many', () => {
  it('loses its deleted books after three days, and is well again', async () => {
    const pages = { '/': { books: ['A', 'B', 'C'], total: 3 } };
    const { refresh, advance, visit, titles, status } = await crawled(
      source((await site(pages)).origin),
    );
    pages['/'] = { books: ['A', 'B'], total: 9 };
    await refresh();
    await advance(2 * DAY);
    pages['/'] = { books: ['New', 'A', 'B'], total: 10 };
    await visit();
    expect([status().state, await titles()]).toEqual(['error', ['New', 'A', 'B', 'C']]);
    await advance(DAY);
    expect([status().state, await titles()]).toEqual(['ok', ['New', 'A', 'B']]);
    pages['/'] = { books: ['New', 'A'], total: 9 };
    expect([(await refresh()).state, await titles()]).toEqual(['ok', ['New', 'A']]);
  });

  it('gets three more days after it has once been whole', async () => {
    const whole = { books: ['A', 'B'], total: 2 };
    const pages = { '/': whole };
    const { refresh, advance, titles } = await crawled(source((await site(pages)).origin));
    for (const page of [{ books: ['A'], total: 2 }, whole, { books: ['A'], total: 2 }]) {
      pages['/'] = page;
      await refresh();
      await advance(2 * DAY);
      expect(await titles()).toEqual(['A', 'B']);
    }
  });
});

describe('an arrival at an unknown private server', () => {
  it.each([
    [35, 15],
    [35, 35],
    [40, 22],
    [40, 40],
  ])('is found among %i books without a count, at place %i', async (count, at) => {
    const books = numberedTitles(count);
    const server = await site((path) => pageOf(books, path));
    const { visit, titles } = await crawled(source(server.origin));
    server.requests.length = 0;
    await visit();
    expect(server.asked()).toEqual(['/', '/?from=30']);
    books.splice(at, 0, 'New');
    await visit();
    expect(await titles()).toEqual(books);
  });

  it('is found at the top of its folder of all books', async () => {
    const books = numberedTitles(50);
    const server = await site((path) =>
      path === '/' ? { folders: ['/all'] } : pageOf(books, path),
    );
    const { visit, titles } = await crawled(source(server.origin));
    books.unshift('New');
    server.requests.length = 0;
    await visit();
    expect(await titles()).toEqual(books);
    expect(server.asked()).toEqual(['/all']);
  });

  it('is found in a tree of sixty authors', async () => {
    const authors = Array.from({ length: 60 }, (_, n) => `/${n}`);
    const pages = Object.fromEntries(authors.map((path) => [path, { books: [`By ${path}`] }]));
    const server = await site({ ...pages, '/': { folders: authors } });
    const { visit, titles } = await crawled(source(server.origin));
    pages['/41'].books.push('New');
    await visit();
    expect(await titles()).toContain('New');
  });
});
