// The source that the benchmarks crawl, in a process of its own. Pages are made before it listens,
// so that serving them costs next to nothing.
// Arguments: books [CSV of real books]
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { escapeUTF8 as text } from 'entities';
import { type StockedBook, seedBooks, stockOf } from './shelf-stock.js';

const PAGE_SIZE = 100;
const LARGE_FEED_BYTES = 30e6;
const FEED = 'application/atom+xml;profile=opds-catalog';
const ACQUISITION = 'http://opds-spec.org/acquisition';
const MEBIBYTE = Buffer.alloc(2 ** 20, 'PK\x03\x04');

const books = Number(process.argv[2]);
const bookAt = stockOf(seedBooks(process.argv[3]));

const link = (rel: string, href: string, type: string): string =>
  `<link rel="${rel}" href="${href}" type="${type}"/>`;

function entry({
  id,
  title,
  authors,
  languages,
  subjects,
  isbn,
  year,
  description,
}: StockedBook): string {
  return `<entry>
  <title>${text(title)}</title>
  <id>urn:uuid:${id.padStart(8, '0')}-65c5-4c43-8817-3b7de9511a07</id>
  <updated>2025-05-05T11:41:50+00:00</updated>
  ${authors.map((name) => `<author><name>${text(name)}</name></author>`).join('')}
  <dc:identifier>urn:isbn:${isbn}</dc:identifier>
  <dc:language>${languages[0] ?? 'en'}</dc:language>
  <dc:issued>${year ?? 2000}</dc:issued>
  <dc:publisher>Press ${Number(id) % 300}</dc:publisher>
  ${subjects.map((name) => `<category term="${text(name)}" label="${text(name)}"/>`).join('')}
  <summary type="html">&lt;p&gt;${description}&lt;/p&gt;</summary>
  ${link(ACQUISITION, `/get/epub/${id}/Library`, 'application/epub+zip')}
  ${Number(id) % 3 === 0 ? link(ACQUISITION, `/get/pdf/${id}/Library`, 'application/pdf') : ''}
  ${link('http://opds-spec.org/image', `/get/cover/${id}/Library`, 'image/jpeg')}
  ${link('http://opds-spec.org/image/thumbnail', `/get/thumb/${id}/Library`, 'image/jpeg')}
</entry>`;
}

function feed(content: string): Buffer {
  const namespaces = 'xmlns="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/terms/"';
  return Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>
<feed ${namespaces}><id>urn:bench</id><title>Bench</title><updated>2025-05-05T11:41:52Z</updated>${content}</feed>`);
}

function entries(from: number, count: number, edition = 0): string {
  const renamed = (book: StockedBook): StockedBook =>
    edition ? { ...book, description: `${book.description} ${edition}` } : book;
  return Array.from({ length: count }, (_, at) => entry(renamed(bookAt(from + at)))).join('\n');
}

function page(index: number, edition = 0): Buffer {
  const from = index * PAGE_SIZE;
  const next = from + PAGE_SIZE < books ? link('next', `/opds/all?page=${index + 1}`, FEED) : '';
  return feed(next + entries(from, Math.min(PAGE_SIZE, books - from), edition));
}

const pageUrl = (index: number): string => (index === 0 ? '/opds/all' : `/opds/all?page=${index}`);
const complete = (href: string): string => link('http://opds-spec.org/crawlable', href, FEED);
const pageCount = Math.ceil(books / PAGE_SIZE);
const largeCount = Math.round(
  (LARGE_FEED_BYTES * PAGE_SIZE) / Buffer.byteLength(entries(0, PAGE_SIZE)),
);

const documents = new Map<string, { bytes: Buffer; edition: number }>();
const publish = (url: string, bytes: Buffer, edition = 0): unknown =>
  documents.set(url, { bytes, edition });
publish(
  '/opds',
  feed(
    `${complete('/opds/all')}<entry><title>Large</title>${link(ACQUISITION, '/large.epub', 'application/epub+zip')}</entry>`,
  ),
);
publish('/opds/large', feed(entries(0, largeCount)));
for (let index = 0; index < pageCount; index++) publish(pageUrl(index), page(index));

function sendMebibytes(response: ServerResponse, count: number): void {
  response.writeHead(200, {
    'content-type': 'application/epub+zip',
    'content-length': count * MEBIBYTE.length,
  });
  Readable.from(Array<Buffer>(count).fill(MEBIBYTE)).pipe(response);
}

/** Below `/shifting`: the same books, newest first and without validators, as Calibre has them. */
let shifting: Buffer[] = [];
let shiftingRequests = 0;

function shiftingDocument(url: string): Buffer {
  const [path, query] = url.split('?');
  if (path === '/shifting/stock') {
    shifting = Array.from({ length: books }, (_, at) => Buffer.from(entries(at, 1)));
    return Buffer.alloc(0);
  }
  if (path === '/shifting/arrive') {
    const book = { ...bookAt(shifting.length), title: decodeURIComponent(query ?? '') };
    shifting.unshift(Buffer.from(entry(book)));
    return Buffer.alloc(0);
  }
  if (path === '/shifting/requests') return Buffer.from(String(shiftingRequests));
  shiftingRequests++;
  if (path === '/shifting/opds') return feed(complete('/shifting/all'));
  const from = Number(new URLSearchParams(query).get('offset'));
  const to = from + PAGE_SIZE;
  const frame = feed(to < shifting.length ? link('next', `/shifting/all?offset=${to}`, FEED) : '');
  const end = frame.lastIndexOf('</feed>');
  return Buffer.concat([frame.subarray(0, end), ...shifting.slice(from, to), frame.subarray(end)]);
}

/** Below `/sixth/N`: every sixth book, and three in ten of all books are in one more such catalog. */
function sixthDocument(url: string): Buffer {
  const [, , sixth, name = ''] = url.split('/');
  if (name === 'opds') return feed(complete(`/sixth/${sixth}/0`));
  const [from, to] = [Number(name), Math.min(Number(name) + 5 * PAGE_SIZE, books)];
  const sixthsOf = (at: number): number[] =>
    at % 10 < 3 ? [at % 6, (at + 1 + (Math.floor(at / 30) % 5)) % 6] : [at % 6];
  const own = Array.from({ length: to - from }, (_, at) => from + at).filter((at) =>
    sixthsOf(at).includes(Number(sixth)),
  );
  const next = to < books ? link('next', `/sixth/${sixth}/${to}`, FEED) : '';
  return feed(next + own.map((at) => entries(at, 1)).join(''));
}

let bookMebibytes = 16;
let held: (() => void)[] | undefined;

/** Files and covers, and below `/books` the switches for them. */
async function sendFromBook(url: string, response: ServerResponse): Promise<void> {
  const [, command, value] = /^\/books\/(\w+)\??(.*)/.exec(url) ?? [];
  if (command === 'size') bookMebibytes = Number(value);
  if (command === 'release') for (const resume of held ?? []) resume();
  if (command) {
    held = command === 'hold' ? [] : undefined;
    return void response.end();
  }
  if (held) await new Promise<void>((resume) => held?.push(resume));
  if (!/^\/get\/(cover|thumb)/.test(url)) return sendMebibytes(response, bookMebibytes);
  response.writeHead(200, { 'content-type': 'image/jpeg' }).end(Buffer.alloc(20_000, 1));
}

let editions = 0;
/** How long each feed takes, in milliseconds. */
let pace = 0;
let pagesAsked = 0;

let bare: Buffer = Buffer.alloc(0);

async function sendDocument(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const url = request.url ?? '';
  if (url.startsWith('/opds/all')) pagesAsked++;
  if (pace > 0) await setTimeout(pace);
  const document = documents.get(url);
  const etag = `"${document?.edition}"`;
  if (!document) response.writeHead(404).end();
  else if (request.headers['if-none-match'] === etag) response.writeHead(304, { etag }).end();
  else response.writeHead(200, { 'content-type': FEED, etag }).end(document.bytes);
}

const server = createServer(async (request, response) => {
  const url = request.url ?? '';
  if (url === '/bare') {
    if (request.method === 'PUT') bare = await buffer(request);
    return void response
      .writeHead(200, { 'content-type': FEED, 'content-length': bare.length })
      .end(bare);
  }
  if (url.startsWith('/shifting/')) {
    return void response.writeHead(200, { 'content-type': FEED }).end(shiftingDocument(url));
  }
  if (url.startsWith('/sixth/')) {
    return void response.writeHead(200, { 'content-type': FEED }).end(sixthDocument(url));
  }
  if (url.startsWith('/pace?')) {
    pace = Number(url.split('?')[1]);
    return void response.end();
  }
  if (url === '/pages-asked') return void response.end(String(pagesAsked));
  if (url === '/change') {
    const index = ++editions % pageCount;
    publish(pageUrl(index), page(index, editions), editions);
    return void response.end();
  }
  if (url === '/large.epub') return sendMebibytes(response, 1024);
  if (/^\/(get|books)\//.test(url)) return sendFromBook(url, response);
  await sendDocument(request, response);
});
server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('disconnect', () => process.exit());
