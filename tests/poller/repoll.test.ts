import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HOUR } from '../../src/base/clock.js';
import { StoreError } from '../../src/store/store.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, numberedTitles, site } from './polling.js';

/** Lets a test watch or break the store's calls. */
const spying = (spy) => (store) =>
  new Proxy(store, {
    get: (_, name) =>
      typeof store[name] !== 'function'
        ? store[name]
        : (...args) => spy(name, args) ?? store[name](...args),
  });

describe('a repoll', () => {
  it('asks conditionally, and touches no entry when nothing has changed', async () => {
    const catalog = await mockCatalog({ books: 120 });
    const calls = [];
    const wrapStore = spying((name, [first]) => void calls.push({ name, first }));
    const { snapshot, changes, advance, status, clock } = await crawled(source(catalog.url), {
      wrapStore,
    });
    const before = snapshot();
    calls.length = 0;
    await advance(6 * HOUR);
    const asked = catalog.requests.slice(4);
    expect(asked.map(({ headers }) => 'if-none-match' in headers)).toEqual(Array(4).fill(true));
    expect(calls.filter(({ name }) => name === 'set')).toEqual([]);
    const read = calls.filter(({ name }) => name === 'getMany').flatMap(({ first }) => first);
    expect(read.filter((key) => !key.endsWith(':head'))).toEqual([]);
    expect(snapshot()).toBe(before);
    expect(changes).toHaveLength(1);
    expect(status().lastSuccess).toBe(clock.now());
  });

  it('sees no change in dates that only tell the time of the request', async () => {
    let year = 2000;
    const server = await site(() => ({ books: ['A'], updated: `${year++}-01-01T00:00:00Z` }));
    const { snapshot, changes, advance } = await crawled(source(server.origin));
    const { version, createdAt } = snapshot();
    await advance(6 * HOUR);
    expect(server.requests).toHaveLength(2);
    expect(snapshot()).toMatchObject({ version, createdAt });
    expect(changes).toHaveLength(1);
  });

  it('brings new books and drops deleted ones', async () => {
    const catalog = await mockCatalog({ books: 120 });
    const { titles, refresh, changes } = await crawled(source(catalog.url));
    catalog.books.splice(60, 60, { title: 'New' });
    await refresh();
    expect(await titles()).toEqual([...numberedTitles(60), 'New']);
    expect(changes).toHaveLength(2);
  });

  it('brings back a page that has gone missing from the store', async () => {
    const catalog = await mockCatalog({ books: 120 });
    const { titles, refresh, store, snapshot } = await crawled(source(catalog.url));
    await store.delete([`page:home:${snapshot().listings[1].pages[0].key}:3`]);
    await refresh();
    expect(await titles()).toEqual(numberedTitles(120));
  });
});

describe('a crawl that fails', () => {
  it('publishes what it read the first time, and where to go on', async () => {
    const catalog = await mockCatalog({ books: 120 });
    catalog.failFrom({ page: 3 });
    const { titles, status, snapshot, crawls } = await crawled(source(catalog.url));
    expect(await titles()).toEqual(numberedTitles(100));
    expect(status()).toMatchObject({ state: 'error', error: expect.stringContaining('500') });
    expect(snapshot().complete).toBe(false);
    expect(snapshot().listings[1].next).toBe(`${catalog.url}/all?page=3`);
    expect(crawls).toEqual([{ slug: 'home', ok: false }]);
  });

  it('changes nothing if the pages before the failure are the same', async () => {
    const catalog = await mockCatalog({ books: 120 });
    const { refresh, snapshot } = await crawled(source(catalog.url));
    const before = snapshot();
    catalog.failFrom({ page: 2 });
    expect((await refresh()).state).toBe('error');
    await catalog.stop();
    expect((await refresh()).state).toBe('error');
    expect(snapshot()).toBe(before);
  });

  it('loses no book and repeats none, however books have moved between pages', async () => {
    const catalog = await mockCatalog({ books: 20, pageSize: 4 });
    const { titles, refresh } = await crawled(source(catalog.url));
    let added = 0;
    const edit = fc.record({ at: fc.nat(20), remove: fc.nat(5), add: fc.nat(6), page: fc.nat(2) });
    const property = fc.asyncProperty(fc.array(edit, { maxLength: 3 }), async (edits) => {
      for (const { at, remove, add, page } of edits) {
        const before = await titles();
        const books = Array.from({ length: add }, () => ({ title: `New ${added++}` }));
        catalog.books.splice(at, catalog.books.length > 18 ? remove : 0, ...books);
        catalog.failFrom({ page: page + 1 });
        expect((await refresh()).state).toBe('error');
        const after = await titles();
        expect(after).toEqual(expect.arrayContaining(before));
        expect(new Set(after).size).toBe(after.length);
      }
      catalog.heal();
      await refresh();
      expect(await titles()).toEqual(catalog.books.map(({ title }) => title));
    });
    await fc.assert(property, { seed: 4, numRuns: 20 });
  });

  it('keeps the subtree of a failing folder, and updates the rest', async () => {
    const pages = {
      '/': { folders: ['/a', '/b'] },
      '/a': { folders: ['/deep'] },
      '/b': { books: ['B'] },
      '/deep': { books: ['Deep'] },
    };
    const server = await site(pages);
    const { titles, refresh } = await crawled(source(server.origin, { pollDepth: 2 }));
    Object.assign(pages, { '/a': 500, '/deep': 404, '/b': { books: ['New'] } });
    expect((await refresh()).state).toBe('error');
    expect(await titles()).toEqual(['New', 'Deep']);
  });

  it.each([
    [429, 4],
    [500, 13],
  ])('stops asking a server that answers %i, and keeps its books', async (status, most) => {
    const folders = Array.from({ length: 40 }, (_, n) => `/${n}`);
    let failure: number | undefined;
    const server = await site((url) => (url === '/' ? { folders } : (failure ?? { books: [url] })));
    const { titles, refresh } = await crawled(source(server.origin, { pollDepth: 1 }));
    failure = status;
    server.requests.length = 0;
    expect((await refresh()).error).toContain(`${status}`);
    expect(server.requests.length).toBeLessThanOrEqual(most);
    expect(await titles()).toEqual(folders);
  });

  it('keeps the old snapshot when the disk is full', async () => {
    const catalog = await mockCatalog({ books: 120 });
    let room = Number.POSITIVE_INFINITY;
    const wrapStore = spying((name) =>
      name === 'set' && room-- <= 0
        ? Promise.reject(new StoreError('the disk is full.'))
        : undefined,
    );
    const { titles, refresh, store } = await crawled(source(catalog.url), { wrapStore });
    const keys = await store.keys('page:');
    catalog.books.unshift(...numberedTitles(200).map((title) => ({ title: `New ${title}` })));
    room = 1;
    expect(await refresh()).toMatchObject({ state: 'error', error: 'the disk is full.' });
    expect(await titles()).toEqual(numberedTitles(120));
    expect(await store.keys('page:')).toEqual(keys);
  });

  it('says what to check, with no address and no password', async () => {
    const catalog = await mockCatalog({ auth: { username: 'me', password: 'right' } });
    const auth = { username: 'me', password: 'hunter2' };
    const { status, log, store, snapshot } = await crawled(source(catalog.url, { auth }));
    expect(status().error).toMatch(/^the server refused the login \(401\)\. Check feeds\[0\]/);
    expect(snapshot()).toBeUndefined();
    expect(log).toHaveLength(1);
    expect(log[0] + (await store.get('state:home'))).not.toMatch(/127\.0\.0\.1|hunter2/);
  });
});
