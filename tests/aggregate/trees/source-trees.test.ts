import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../../src/base/clock.js';
import { aggregator, crawled } from '../../support/aggregator.js';
import { loopbackServer } from '../../support/loopback-server.js';
import { mockCatalog } from '../../support/mock-catalog.js';
import {
  ATOM,
  atom,
  book,
  entry,
  folder,
  link,
  staticSource,
} from '../../support/static-source.js';
import { until } from '../../support/until.js';

const ALL = '/opds/source/home/all';
const titlesOf = ({ books }) => books.map(({ title }) => title);
const listRequests = ({ requests }) => requests.filter(({ url }) => url.startsWith('/opds/all'));
const onDemand = (options) => crawled({ feed: { poll_depth: 0 }, ...options });

describe.each([
  ['stored', {}],
  ['stored in part', { max_paginate: 2 }],
  ['fetched on demand', { poll_depth: 0 }],
])('a listing that is %s', (_, feed) => {
  it.each([1, 2])('has every entry of an OPDS %i source once, in both formats', async (version) => {
    const { app, upstream } = await crawled({
      books: 95,
      pageSize: 20,
      version,
      feed: { ...feed, max_entries: 30 },
    });
    const href = await app.open('/opds', 'Home', 'All books');
    expect((await app.feed(href)).entries).toHaveLength(30);
    expect(await app.allTitles(href)).toEqual(titlesOf(upstream));

    const last = await app.json('/opds/v2/source/home/all?offset=90');
    expect(last.publications.map(({ metadata }) => metadata.title)).toEqual(
      titlesOf(upstream).slice(90),
    );
    expect(last.metadata.numberOfItems).toBe(95);
  });

  it('is still there when the source is down', async () => {
    const { app, upstream } = await crawled({ books: 45, pageSize: 20, feed });
    await app.allTitles(ALL);
    await upstream.stop();
    await app.post('/opds/refresh').expect(502, /Home \(home\): the server refused the connection/);
    await app.clock.advance(10 * MINUTE);
    expect(await app.allTitles(ALL)).toEqual(titlesOf(upstream));
  });

  it('shows a new book after a refresh', async () => {
    const { app, upstream } = await crawled({ books: 45, pageSize: 20, feed });
    await app.allTitles(ALL);
    upstream.books.unshift({ title: 'Fresh' });
    await app.post('/opds/refresh/home').expect(200, 'OK');
    expect(await app.allTitles(ALL)).toEqual(titlesOf(upstream));
  });
});

describe('paging', () => {
  it('links the first, previous, next and last page', async () => {
    const { app } = await crawled({ books: 95 });
    const page = await app.feed(`${ALL}?offset=20&limit=10`);
    const queries = ['first', 'previous', 'next', 'last'].map(
      (rel) => page.href(rel).split('?')[1],
    );
    expect(queries).toEqual([
      'limit=10',
      'offset=10&limit=10',
      'offset=30&limit=10',
      'offset=90&limit=10',
    ]);
    expect(page.total).toBe(95);
  });

  it('clamps a limit, and names a parameter that is no number', async () => {
    const { app } = await crawled({ books: 520, pageSize: 200 });
    expect((await app.feed(`${ALL}?limit=9999`)).entries).toHaveLength(500);
    await app.get(`${ALL}?offset=-1`).expect(400, /"offset"/);
  });

  it('leaves a feed unpaged for a page size of 0', async () => {
    const { app } = await crawled({
      books: 520,
      pageSize: 200,
      server: { default_max_entries: 0 },
    });
    expect((await app.feed(ALL)).entries).toHaveLength(520);
    expect((await app.feed('/opds/all')).entries).toHaveLength(60);
  });

  it('keeps the filter of a facet on its later pages', async () => {
    const facet = link(
      'http://opds-spec.org/facet',
      '/opds/list?lang=fr',
      ATOM,
      'title="French" opds:facetGroup="Language" thr:count="2"',
    );
    const upstream = await staticSource({
      '/opds': atom(facet + book('Emma')),
      '/opds/list?lang=fr': atom(link('next', '?lang=fr&page=2', ATOM) + book('Candide')),
      '/opds/list?lang=fr&page=2': atom(book('Nana')),
    });
    const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url, max_entries: 1 }] });
    const [french] = (await app.feed('/opds/source/home')).facets('Language');
    expect(french).toMatchObject({ title: 'French', 'thr:count': '2' });
    expect(await app.allTitles(french.href)).toEqual(['Candide', 'Nana']);
  });
});

describe('fetching on demand', () => {
  it('goes only as far as the page asked for, once for all who wait, and not into the library', async () => {
    const { app, upstream } = await onDemand({ books: 500, pageSize: 50 });
    await Promise.all(Array.from({ length: 8 }, () => app.feed(ALL)));
    expect(listRequests(upstream).map(({ url }) => url)).toEqual(['/opds/all', '/opds/all?page=2']);
    expect(await app.allTitles('/opds/all')).toEqual([]);
  });

  it('serves a stale page at once, and the fresh one to the next reader', async () => {
    const { app, upstream } = await onDemand({ books: 1 });
    await app.feed(ALL);
    upstream.books.push({ title: 'Fresh' });
    await app.clock.advance(6 * MINUTE);
    expect(await app.allTitles(ALL)).toEqual(['Book 1']);
    await until(async () => expect(await app.allTitles(ALL)).toEqual(['Book 1', 'Fresh']));
  });

  it('answers 504 before KOReader gives up, and keeps what arrives later', async () => {
    const { app, upstream } = await onDemand();
    // The later ones probe whether the source is down.
    const held = [];
    upstream.intercept((_, response) => held.push(response));
    const waiting = app.get(ALL).then((response) => response);
    await until(() => expect(held).toHaveLength(1));
    await app.clock.advance(8000);
    expect(await waiting).toMatchObject({ status: 504, text: expect.stringContaining('Home: ') });
    held[0].end(atom(book('Late')));
    await until(async () => expect(await app.allTitles(ALL)).toEqual(['Late']));
    expect(listRequests(upstream)).toHaveLength(1);
  });

  it('tells a dead source in the status line, and leaves the others alone', async () => {
    const [dead, alive] = [await mockCatalog(), await mockCatalog()];
    await dead.stop();
    const app = await aggregator({
      feeds: [
        { name: 'Dead', url: dead.url },
        { name: 'Alive', url: alive.url },
      ],
    });
    await app.post('/opds/refresh').expect(502, /^Dead/);
    const { res } = await app.get('/opds/source/dead/').expect(502);
    expect(res.statusMessage).toContain('Dead: the server refused the connection');
    expect(await app.allTitles('/opds/source/alive/all')).toHaveLength(3);
    await app.get('/opds/source/alive/nothing').expect(404);
    await app.get('/opds/source/nobody/').expect(404);
  });
});

it('serves the stored copy and the same links after a restart, without asking the source', async () => {
  const { app, upstream } = await crawled({ books: 120 });
  const pagesOf = (server) =>
    Promise.all(
      [ALL, `${ALL}?offset=60`, '/opds/all'].map(async (path) => String(await server.bytes(path))),
    );
  const before = await pagesOf(app);
  const asked = upstream.requests.length;
  expect(await pagesOf(await app.restart())).toEqual(before);
  expect(upstream.requests).toHaveLength(asked);
});

it('shows an entry with only an author and a cover as neither folder nor download', async () => {
  const bare = entry(
    'Bare',
    '<author><name>A</name></author>',
    link('http://opds-spec.org/image', '/c.png', 'image/png'),
  );
  const upstream = await staticSource({ '/opds': atom(bare) });
  const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
  const { links } = (await app.feed('/opds/source/home/')).entry('Bare');
  expect(links.map(({ rel }) => rel)).toEqual(['http://opds-spec.org/image']);
});

describe('links saved from the Go project', () => {
  const TOKEN = 'a-device-token';
  const auth = { username: 'me', password: 'secret' };

  async function withNeighbour() {
    const neighbour = await staticSource({
      '/listed': atom(book('Listed')),
      '/unlisted': atom(book('Private')),
    });
    const upstream = await staticSource({
      '/opds': atom(
        folder('Elsewhere', `${neighbour.origin}/listed`) +
          folder('New', '/opds/new') +
          book('Dune', '/get/1'),
      ),
      '/opds/new': atom(book('New')),
      '/opds/hidden': atom(book('Hidden')),
      '/get/1': 'PK\x03\x04',
      '/admin': atom(book('Private')),
    });
    const feeds = [
      { name: '-Home', url: upstream.url, auth: { username: 'up', password: 'stream' } },
    ];
    const app = await aggregator({ server: { auth, tokens: [TOKEN] }, feeds });
    await app.post('/opds/refresh').expect(200);
    return { app, upstream, neighbour };
  }
  const ext = (url) => `/opds/source/home/ext?url=${encodeURIComponent(url)}`;
  const download = (url) => `/opds/download/home?url=${encodeURIComponent(url)}`;

  it('reach what is below the source or listed by it, with the password for the source alone', async () => {
    const { app, upstream, neighbour } = await withNeighbour();
    expect(await app.allTitles('/opds/source/-home/hidden')).toEqual(['Hidden']);
    const listed = await app.feed(ext(`${neighbour.origin}/listed`));
    expect(listed.titles).toEqual(['Listed']);
    expect(listed.xml).not.toContain('127.0.0.1');
    expect(neighbour.requests[0].headers).not.toHaveProperty('authorization');
    expect(upstream.requests[0].headers).toHaveProperty('authorization');
    expect(String(await app.bytes(download(`${upstream.origin}/get/1`)))).toBe('PK\x03\x04');
    await app.get('/opds/search/home?upstream=x').expect(200, /OpenSearchDescription/);
  });

  it('reach nothing else', async () => {
    const { app, upstream, neighbour } = await withNeighbour();
    const stranger = await loopbackServer((_, response) => response.end());
    const urls = [
      `${stranger.origin}/opds`,
      `${neighbour.origin}/unlisted`,
      `${upstream.origin}/admin`,
      `${upstream.url}/../admin`,
      `${upstream.url}/..%2fadmin`,
      `${upstream.url}-admin`,
      `${upstream.origin.replace('//', '//x@')}@${stranger.origin.slice(7)}/opds`,
      'file:///etc/passwd',
    ];
    for (const path of [...urls.map(ext), ...urls.map(download)]) await app.get(path).expect(403);
    for (const climb of ['%2e%2e%2fadmin', '..%5cadmin', '%252e%252e/admin', '..;/admin']) {
      await app.get(`/opds/source/home/${climb}`).expect(400);
    }
    await app.get(`/opds/search/home?q=x&upstream=${stranger.origin}`).expect(200);
    expect([...stranger.requests, ...neighbour.requests]).toEqual([]);
    expect(new Set(upstream.requests.map(({ url }) => url))).toEqual(
      new Set(['/opds', '/opds/new']),
    );
  });

  it('never pass on a feed as a download, with its addresses in it', async () => {
    const { app, upstream } = await withNeighbour();
    await app.get(download(`${upstream.url}/new`)).expect(502);
  });

  it('reach only the root and what is listed when a token logs in', async () => {
    const { app, upstream } = await withNeighbour();
    const asDevice = (path) => app.anonymous.get(`/k/${TOKEN}${path}`);
    await asDevice('/opds/source/home/').expect(200);
    await asDevice('/opds/source/home/new').expect(200);
    await app.get('/opds/source/home/hidden').expect(200);
    await asDevice('/opds/source/home/hidden').expect(403);
    await asDevice(download(`${upstream.url}/hidden`)).expect(403);
  });
});
