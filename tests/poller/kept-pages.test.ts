import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HOUR } from '../../src/base/clock.js';
import { PageStore } from '../../src/store/page-store.js';
import { loopbackServer } from '../support/loopback-server.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, numberedTitles, polling, site } from './polling.js';

const titlesOf = ({ books }) => books.map(({ title }) => title);
const keysOf = ({ listings }) => listings.at(-1).pages.map(({ key }) => key);

describe.each([
  ['Atom with ETags', {}],
  ['Atom without ETags', { etags: false }],
  ['OPDS 2', { version: 2, etags: false }],
  ['one unpaged document', { pageSize: 5000 }],
])('a repoll of %s', (_, options) => {
  it('stores one page again for one arrival, and no more pages for many', async () => {
    const catalog = await mockCatalog({ books: 600, ...options });
    const { refresh, snapshot, titles, written } = await crawled(source(catalog.url));
    const before = keysOf(snapshot());
    written.length = 0;
    catalog.books.unshift({ title: 'New' });
    await refresh();
    expect(written).toEqual(['New', ...numberedTitles(100)]);
    expect(keysOf(snapshot()).slice(1)).toEqual(before.slice(1));
    for (let round = 0; round < 4; round++) {
      catalog.books.unshift({ title: `Top ${round}` });
      catalog.books.push({ title: `Bottom ${round}` });
      await refresh();
    }
    expect(keysOf(snapshot())).toHaveLength(before.length);
    expect(await titles()).toEqual(titlesOf(catalog));
  });

  it('holds what the source has after any edits', async () => {
    const catalog = await mockCatalog({ books: 300, ...options });
    const { refresh, snapshot, titles } = await crawled(source(catalog.url));
    let made = 0;
    const sizes = fc.constantFrom(0, 1, 2, 50, 110);
    const edit = fc.record({ at: fc.nat(300), remove: sizes, add: sizes, move: fc.boolean() });
    const property = fc.asyncProperty(fc.array(edit, { maxLength: 3 }), async (edits) => {
      for (const { at, remove, add, move } of edits) {
        const added = Array.from({ length: add }, () => ({ title: `New ${made++}` }));
        const removed = catalog.books.splice(at, remove, ...added);
        if (move) catalog.books.unshift(...removed);
      }
      catalog.books.splice(400);
      expect((await refresh()).state).toBe('ok');
      expect(await titles()).toEqual(titlesOf(catalog));
      const counts = snapshot().listings[1].pages.map(({ count }) => count);
      expect(Math.max(...counts)).toBeLessThan(150);
    });
    await fc.assert(property, { seed: 11, numRuns: 12 });
  });
});

describe('a repoll', () => {
  it('parses only the ends of a listing that an arrival has shifted, and a page with an edit', async () => {
    const catalog = await mockCatalog({ books: 520, etags: false });
    const { refresh, parsed, written } = await crawled(source(catalog.url));
    const before = parsed();
    written.length = 0;
    catalog.books[260].description = 'Mended';
    catalog.books.unshift({ title: 'New' });
    await refresh();
    expect(parsed() - before).toBe(['root', 'first', 'edited', 'last'].length);
    expect(written).toHaveLength(201);
  });

  it('is not misled by an entry that quotes its own closing tag', async () => {
    let title = 'Old';
    const entry = (name) =>
      `<entry><summary><![CDATA[</entry><entry>]]></summary><title>${name}</title>
        <link rel="http://opds-spec.org/acquisition" href="/${name}.epub"/></entry>`;
    const server = await loopbackServer(({ url }, response) => {
      const page = Number(url.slice(1));
      const next = page < 2 ? `<link rel="next" href="/${page + 1}"/>` : '';
      const body = next + entry(page === 1 ? title : `Book${page}`);
      response.end(`<feed xmlns="http://www.w3.org/2005/Atom">${body}</feed>`);
    });
    const { refresh, titles } = await crawled(source(`${server.origin}/0`));
    await refresh();
    expect(await titles()).toEqual(['Book0', 'Old', 'Book2']);
    title = 'New';
    await refresh();
    expect(await titles()).toEqual(['Book0', 'New', 'Book2']);
  });

  it.each([
    ['makes up new ids', (n) => [`<id>urn:made-up:${n}</id>`, '']],
    [
      'tells how far a comic has been read',
      (n) => [
        '',
        `<link rel="http://vaemendis.net/opds-pse/stream" type="image/jpeg" href="/{pageNumber}"
          xmlns:pse="http://vaemendis.net/opds-pse/ns" pse:count="900" pse:lastRead="${n}"/>`,
      ],
    ],
  ])('stores nothing of a source that only %s', async (_, passing) => {
    let made = 0;
    const entry = (title) => {
      const [id, stream] = passing(++made);
      return `<entry>${id}<title>${title}</title>${stream}
        <link rel="http://opds-spec.org/acquisition" href="/${title}.epub"/></entry>`;
    };
    const server = await loopbackServer((_, response) => {
      const entries = numberedTitles(200).map(entry).join('');
      response.end(
        `<feed xmlns="http://www.w3.org/2005/Atom">${passing(made)[0]}${entries}</feed>`,
      );
    });
    const { refresh, visit, store, changes, titles } = await crawled(source(server.origin));
    const keys = await store.keys('page:');
    await refresh();
    await visit();
    expect(server.requests).toHaveLength(3);
    expect(await store.keys('page:')).toEqual(keys);
    expect(changes).toHaveLength(1);
    expect(await titles()).toEqual(numberedTitles(200));
  });

  it('keeps the pages that an older release stored as they came', async () => {
    const catalog = await mockCatalog({ books: 90, pageSize: 30 });
    const first = await crawled(source(catalog.url));
    const pages = new PageStore(first.store);
    const [root, all] = first.snapshot().listings;
    const address = { slug: 'home', key: all.pages[0].key };
    const { feed } = await pages.head(address);
    const { value: entries } = await pages.scan(address, 90).next();
    const refs = [];
    for (const at of [0, 30, 60]) {
      const { key } = await pages.write('home', { ...feed, entries: entries.slice(at, at + 30) });
      refs.push({ url: `${all.url}?page=${at / 30 + 1}`, key, count: 30, etag: '"old"' });
    }
    const old = { ...first.snapshot(), listings: [root, { url: all.url, pages: refs }] };
    await first.store.set([['snapshot:home', JSON.stringify(old)]]);
    await first.stop();
    const second = await polling([source(catalog.url)], first);
    await second.refresh();
    expect(keysOf(second.snapshot())).toEqual(refs.map(({ key }) => key));
    expect(second.written).toEqual([]);
    expect(await second.titles()).toEqual(numberedTitles(90));
  });
});

describe('a source whose validators never move', () => {
  async function stuck(header, condition) {
    const pages = { '/': { books: ['A'] } };
    const real = await site(pages);
    const server = await loopbackServer(async (request, response) => {
      if (request.headers[condition]) return void response.writeHead(304).end();
      response.writeHead(200, header).end(await (await fetch(real.origin)).text());
    });
    const running = await crawled(source(server.origin));
    pages['/'].books.unshift('New');
    return running;
  }
  const stuckDate = () =>
    stuck({ 'last-modified': 'Wed, 01 Jan 2025 00:00:00 GMT' }, 'if-modified-since');

  it.each(['refresh', 'visit'])('shows a new book at the next %s', async (action) => {
    const running = await stuckDate();
    await running[action]();
    expect(await running.titles()).toEqual(['New', 'A']);
  });

  it.each([
    ['Last-Modified', stuckDate, 3],
    ['ETag', () => stuck({ etag: '"same"' }, 'if-none-match'), 15],
  ])('shows it to a poll in the end, if that is its %s', async (_, start, polls) => {
    const { advance, titles } = await start();
    for (let poll = 1; poll < polls; poll++) await advance(6 * HOUR);
    expect(await titles()).toEqual(['A']);
    await advance(6 * HOUR);
    expect(await titles()).toEqual(['New', 'A']);
  });
});
