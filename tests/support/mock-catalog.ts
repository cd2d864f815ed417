import { createHash } from 'node:crypto';
import { loopbackServer } from './loopback-server.js';
import { atomFeed, FILE_TYPES, jsonFeed, searchDescription } from './mock-catalog-feeds.js';

const COVER = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);

const sha = (content) => createHash('sha256').update(content).digest('hex');

/** A book's name in URLs. It doesn't depend on its place in the list. */
const slugOf = (book) => sha(book.id ?? `${book.title}\n${book.author}`).slice(0, 12);

const numbered = (count) =>
  Array.from({ length: count }, (_, index) => ({
    title: `Book ${index + 1}`,
    author: `Author ${(index % 7) + 1}`,
  }));

/**
 * An OPDS source on loopback. It serves `/opds`, `/opds/all?page=N` (from 1), `/opds/search?q=`,
 * `/opds/search.xml`, `/files/…` and `/covers/…`.
 *
 * A book is `{ title, author, id?, isbn?, language?, series?, subjects?, description?, formats?,
 * year?, cover? }`; `series` is a name or `{ name, position }`, `formats` defaults to `['epub']` and
 * `cover` to true. `auth` is `{ username, password }`, for Basic. Without `etags`, feeds have no
 * validators.
 */
export async function mockCatalog({
  books: given = 3,
  version = 1,
  pageSize = 50,
  crawlable = true,
  search = 'inline',
  auth = undefined,
  title = 'Mock Catalog',
  etags = true,
} = {}) {
  const books = typeof given === 'number' ? numbered(given) : [...given];
  const interceptors = [];
  let firstFailing: { page: number; status: number } | undefined;

  const fileOf = (book, format = 'epub') => {
    const magic = format === 'pdf' ? '%PDF-1.7\n' : 'PK\x03\x04';
    return Buffer.from(magic + `${title}: ${book.title} as ${format}\n`.repeat(40));
  };

  const sendFeed = (request, response, feed) => {
    const entries = feed.books?.map((book) => ({ ...book, slug: slugOf(book) }));
    const content = { ...feed, self: request.url, books: entries, crawlable, search };
    const { type, body } = version === 2 ? jsonFeed(content) : atomFeed(content);
    if (etags) send(request, response, type, Buffer.from(body));
    else response.writeHead(200, { 'content-type': type }).end(body);
  };

  const sendList = (request, response, url, listTitle, list) => {
    const page = Number(url.searchParams.get('page') ?? 1);
    if (firstFailing && page >= firstFailing.page) {
      return void response.writeHead(firstFailing.status).end('Failing');
    }
    url.searchParams.set('page', String(page + 1));
    sendFeed(request, response, {
      title: listTitle,
      books: list.slice((page - 1) * pageSize, page * pageSize),
      total: list.length,
      next: page * pageSize < list.length ? url.pathname + url.search : undefined,
    });
  };

  const matching = (query) => {
    const words = query.toLowerCase().split(/\s+/);
    return books.filter((book) =>
      words.every((word) => `${book.title} ${book.author}`.toLowerCase().includes(word)),
    );
  };

  const sendAsset = (request, response, path) => {
    const [, folder, slug, format] = /^\/(files|covers)\/(\w+)\.([\w.]+)$/.exec(path) ?? [];
    const book = books.find((candidate) => slugOf(candidate) === slug);
    if (!book) response.writeHead(404).end('Not found');
    else if (folder === 'covers') send(request, response, 'image/png', COVER);
    else send(request, response, FILE_TYPES[format], fileOf(book, format));
  };

  const route = (request, response) => {
    const url = new URL(request.url, 'http://localhost');
    switch (url.pathname.replace(/\/$/, '')) {
      case '/opds':
        return sendFeed(request, response, {
          title,
          folders: [{ title: 'All books', href: '/opds/all' }],
        });
      case '/opds/all':
        return sendList(request, response, url, 'All books', books);
      case '/opds/search':
        return sendList(request, response, url, 'Hits', matching(url.searchParams.get('q') ?? ''));
      case '/opds/search.xml': {
        const { type, body } = searchDescription(title, version);
        return send(request, response, type, Buffer.from(body));
      }
      default:
        return sendAsset(request, response, url.pathname);
    }
  };

  const login =
    auth && `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString('base64')}`;
  const server = await loopbackServer((request, response) => {
    if (interceptors.some((intercept) => intercept(request, response))) return;
    if (!login || request.headers.authorization === login) route(request, response);
    else response.writeHead(401, { 'www-authenticate': 'Basic realm="mock"' }).end();
  });

  return {
    ...server,
    url: `${server.origin}/opds`,
    books,
    fileOf,
    /** That page of every list fails, and those after it. */
    failFrom({ page, status = 500 }) {
      firstFailing = { page, status };
    },
    /** Undoes `failFrom` and `intercept`. */
    heal() {
      firstFailing = undefined;
      interceptors.length = 0;
    },
    /** The function sees each request first, and returns true if it has taken it. */
    intercept(interceptor) {
      interceptors.push(interceptor);
    },
  };
}

function send(request, response, type, body) {
  const etag = `"${sha(body).slice(0, 16)}"`;
  const headers = { 'content-type': type, etag, 'accept-ranges': 'bytes' };
  if (request.headers['if-none-match'] === etag)
    return void response.writeHead(304, { etag }).end();
  const current = (request.headers['if-range'] ?? etag) === etag;
  const [range, from, to] = (current && /^bytes=(\d*)-(\d*)$/.exec(request.headers.range)) || [];
  if (!range) {
    return void response.writeHead(200, { ...headers, 'content-length': body.length }).end(body);
  }
  const start = from ? Number(from) : Math.max(0, body.length - Number(to));
  const end = from && to ? Math.min(Number(to), body.length - 1) : body.length - 1;
  if (start > end) {
    return void response.writeHead(416, { 'content-range': `bytes */${body.length}` }).end();
  }
  response.writeHead(206, {
    ...headers,
    'content-range': `bytes ${start}-${end}/${body.length}`,
    'content-length': end - start + 1,
  });
  response.end(body.subarray(start, end + 1));
}
