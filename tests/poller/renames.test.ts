import { once } from 'node:events';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { HOUR } from '../../src/base/clock.js';
import { open } from '../store/open.js';
import { aggregator, crawled } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { gate } from './polling.js';

const FILE = 'http://opds-spec.org/acquisition';
const COVER = 'http://opds-spec.org/image';
const named = ([feed], name) => ({ feeds: [{ ...feed, name }] });

/** What a reader has saved or seen. */
async function remembered(app, slug) {
  const folder = await app.open(`/opds/source/${slug}/`, 'All books');
  const [own] = (await app.feed(folder)).entries;
  const merged = await app.allEntries('/opds/new');
  const links = [folder, own.href(FILE), own.href(COVER), merged[0].href(FILE)];
  return { links, ids: [own, ...merged].map(({ id }) => id) };
}

async function expectToLast(app, { links, ids }, slug) {
  for (const link of [...links, '/opds/source/home/']) await app.get(link).expect(200);
  expect((await remembered(app, slug)).ids).toEqual(ids);
  const { docs } = await app.json(`/search.json?q=source:${slug}`);
  expect(docs[0].source).toEqual([slug]);
}

describe('a renamed source', () => {
  // Without an author, only its source tells a book from others of that title.
  const books = [{ title: 'Dune', author: 'Frank Herbert' }, { title: 'Notes' }];

  it('keeps its links, ids and pages through reloads, restarts and crawls', async () => {
    const { app, upstream, feeds } = await crawled({ books });
    upstream.books.push({ title: 'Later' });
    await app.clock.advance(HOUR);
    await app.post('/opds/refresh').expect(200);
    const first = await remembered(app, 'home');
    await app.reload(named(feeds, 'Attic'));
    await app.post('/opds/refresh/attic').expect(200);
    await expectToLast(app, first, 'attic');
    const second = await remembered(app, 'attic');

    upstream.requests.length = 0;
    const restarted = await app.restart(named(feeds, 'Cellar'));
    expect(await restarted.allTitles('/opds/all')).toHaveLength(3);
    expect(upstream.requests).toEqual([]);
    await restarted.clock.advance(2 * HOUR);
    await expectToLast(restarted, first, 'cellar');
    await expectToLast(restarted, second, 'cellar');
  });

  it('is recognised in a store that has no registry yet', async () => {
    const { app, feeds } = await crawled({ books });
    const before = await remembered(app, 'home');
    await app.close();
    const store = await open({ dir: app.dir });
    await store.delete(['sources']);
    await store.close();
    await expectToLast(await app.restart(named(feeds, 'Attic')), before, 'attic');
  });

  it('shares nothing with a new source that takes its old name', async () => {
    const { app, feeds } = await crawled({ books });
    const { ids, links } = await remembered(app, 'home');
    const other = await mockCatalog({ books: [{ title: 'Emma' }] });
    const both = [{ name: 'Home', url: other.url }, ...named(feeds, 'Attic').feeds];
    const restarted = await app.restart({ feeds: both });
    await restarted.post('/opds/refresh').expect(200);
    expect(await restarted.allTitles('/opds/source/home/all')).toEqual(['Emma']);
    expect(await restarted.allTitles('/opds/source/attic/all')).toEqual(['Dune', 'Notes']);
    expect((await restarted.allEntries('/opds/new')).slice(1).map(({ id }) => id)).toEqual(
      ids.slice(1),
    );
    await restarted.get(links[1]).expect(404);
  });

  it('is told from another account on the same server', async () => {
    const { url } = await mockCatalog({ books });
    const account = (name, username) => ({ name, url, auth: { username, password: 'secret' } });
    const app = await aggregator({ feeds: [account('Mine', 'me'), account('Home', 'you')] });
    await app.post('/opds/refresh').expect(200);
    const before = await remembered(app, 'home');
    const restarted = await app.restart({ feeds: [account('B', 'you'), account('A', 'me')] });
    expect((await remembered(restarted, 'b')).ids).toEqual(before.ids);
  });
});

describe('a download', () => {
  it.each([
    ['adds a source above', (feed) => [{ name: 'Other', url: `${feed.url}/all` }, feed]],
    ['changes its source', (feed) => [{ ...feed, max_entries: 7 }]],
    ['renames its source', (feed) => [{ ...feed, name: 'Attic' }]],
    ['removes its source', (feed) => [{ name: 'Other', url: `${feed.url}/all` }]],
  ])('outlasts a reload that %s', async (_, change) => {
    const { app, upstream, feeds } = await crawled();
    const half = Buffer.alloc(8192, 'PK\x03\x04');
    const rest = gate();
    let closed: Promise<unknown> | undefined;
    upstream.intercept((request, response) => {
      if (!request.url.startsWith('/files/')) return false;
      closed = once(request.socket, 'close');
      response.writeHead(200, { 'content-length': 2 * half.length }).write(half);
      rest.passed.then(() => response.end(half));
      return true;
    });
    const href = (await app.feed('/opds/all')).entries[0].href(FILE);
    const [response] = await once(get(new URL(href, app.origin)), 'response');
    await app.reload({ feeds: change(feeds[0]) });
    rest.open();
    expect(await buffer(response)).toHaveLength(2 * half.length);
    await closed;
  });
});
