import { expect, it } from 'vitest';
import { MINUTE, SECOND } from '../../src/base/clock.js';
import { aggregator } from '../support/aggregator.js';
import { loopbackServer } from '../support/loopback-server.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { hang, numberedTitles, polling, site, soon } from './polling.js';

const PAGE = 20;
const BOOKS = 20 * PAGE;

const statusOf = async (app) => (await app.json('/api/status')).sources[0];
const found = async (app) => (await app.json('/search.json?q=book')).numFound;
const pagesAsked = ({ requests }, since) =>
  requests.slice(since).flatMap(({ url }) => /page=(\d+)/.exec(url)?.[1] ?? []);

/** Lets the crawl get as far as that page, and time pass until it has published. */
async function readUpTo(app, catalog, page) {
  const waiting = hang(catalog, `page=${page + 1}`);
  await soon(async () => (await statusOf(app)).progress?.books).toBe(page * PAGE);
  await soon(() => app.clock.advance(SECOND).then(() => found(app))).toBe(page * PAGE);
  return waiting;
}

async function halfCrawled(settings = {}) {
  const catalog = await mockCatalog({ books: BOOKS, pageSize: PAGE });
  hang(catalog, 'page=11');
  const app = await aggregator({ feeds: [{ name: 'Home', url: catalog.url }], ...settings });
  await readUpTo(app, catalog, 10);
  return { app, catalog };
}

async function finished(app) {
  await soon(async () => (await statusOf(app)).state).toBe('ok');
  return app;
}

it('serves the books that it has read, and says how far it is', async () => {
  const { app } = await halfCrawled();
  expect(await app.allTitles('/opds/new')).toEqual(numberedTitles(BOOKS / 2));
  expect(await statusOf(app)).toMatchObject({
    state: 'crawling',
    books: BOOKS / 2,
    lastSuccess: null,
    progress: { books: BOOKS / 2, total: BOOKS },
  });
  expect((await app.get('/status').accept('html')).text).toContain('200 of 400 books');
});

it('goes on where it was after a restart, with New in order and each arrival told once', async () => {
  const told = [];
  const webhook = await loopbackServer(async (request, response) => {
    told.push(Buffer.concat(await request.toArray()).toString());
    response.end();
  });
  const { app, catalog } = await halfCrawled({ wanted: { webhook: webhook.origin } });
  catalog.books[280] = { title: 'The Book of Tides', author: 'Ada Quill' };
  const list = 'Title,Author\nThe Book of Tides,Ada Quill\n';
  const { body } = await app.put('/api/wanted').type('csv').send(list).expect(200);
  expect(body.books).toMatchObject([{ available: false }]);
  const early = await app.allEntries('/opds/new');
  await app.close();
  catalog.heal();
  hang(catalog, 'page=16');
  const asked = catalog.requests.length;
  const second = await app.restart();
  await readUpTo(second, catalog, 15);
  await soon(() => told).toHaveLength(1);
  await second.close();
  catalog.heal();

  const last = await finished(await second.restart());
  expect(pagesAsked(catalog, asked).join()).toBe('11,12,13,14,15,16,16,17,18,19,20');
  const all = await last.allEntries('/opds/new');
  expect(all.map(({ title }) => title)).toEqual(catalog.books.map(({ title }) => title));
  expect(all.slice(0, early.length).map(({ id }) => id)).toEqual(early.map(({ id }) => id));
  catalog.books.unshift({ title: 'Arrival' });
  await last.post('/opds/refresh').expect(200);
  expect((await (await last.restart()).allTitles('/opds/new')).slice(0, 2)).toEqual([
    'Arrival',
    'Book 1',
  ]);
  expect(told).toEqual([expect.stringContaining('Tides')]);
});

it('reads to the end when pages of books have arrived while it was stopped', async () => {
  const { app, catalog } = await halfCrawled();
  await app.close();
  catalog.heal();
  const arrivals = numberedTitles(2 * PAGE + 3).map((title) => ({ title: `Late ${title}` }));
  catalog.books.unshift(...arrivals);
  const next = await finished(await app.restart());
  await next.clock.advance(2 * MINUTE);
  await soon(() => next.allTitles('/opds/new')).toEqual(catalog.books.map(({ title }) => title));
});

it('goes on at the page that failed, and starts anew if that fails again', async () => {
  const catalog = await mockCatalog({ books: 5 * PAGE, pageSize: PAGE });
  catalog.failFrom({ page: 3 });
  const { idle, advance, status, titles, clock } = await polling([source(catalog.url)]);
  await idle();
  const retry = async () => {
    const asked = catalog.requests.length;
    await advance(status().nextPoll - clock.now());
    return pagesAsked(catalog, asked).join();
  };
  catalog.failFrom({ page: 4 });
  expect([await retry(), await retry()]).toEqual(['3,4', '4']);
  catalog.heal();
  expect(await retry()).toBe('2,3,4,5');
  expect(await titles()).toEqual(numberedTitles(5 * PAGE));
});

it('reads no folder of a tree twice', async () => {
  const folders = ['/a', '/b', '/c', '/d'];
  let isStuck = true;
  const tree = await site((url) => (url === '/' ? { folders } : { books: [`Book${url}`] }));
  const relay = await loopbackServer(async ({ url }, response) => {
    if (isStuck && url === '/d') return;
    response.end(await (await fetch(tree.origin + url)).text());
  });
  const home = source(`${relay.origin}/`, { pollDepth: 1 });
  const first = await polling([home]);
  await soon(() => first.status().progress?.books).toBe(3);
  await soon(() => first.clock.advance(SECOND).then(first.snapshot)).toBeDefined();
  await first.stop();
  isStuck = false;
  const second = await polling([home], { storage: first.storage });
  await second.idle();
  expect(tree.asked()).toEqual(['/', '/', ...folders]);
  expect(await second.titles()).toEqual(folders.map((folder) => `Book${folder}`));
  expect(await second.store.keys('checkpoint:')).toEqual([]);
});

it('publishes in growing steps, and a later crawl only at its end', async () => {
  const catalog = await mockCatalog({ books: 60, pageSize: 1 });
  let allowed = 1;
  const waiting = [];
  const slow = await loopbackServer(async ({ url }, response) => {
    const page = Number(/page=(\d+)/.exec(url)?.[1] ?? 0);
    while (page > allowed) await new Promise((resolve) => waiting.push(resolve));
    response.end(await (await fetch(catalog.origin + url)).text());
  });
  const { status, clock, changes, titles, refresh, idle } = await polling([
    source(`${slow.origin}/opds`),
  ]);
  const allow = (pages) => {
    allowed = pages;
    for (const resolve of waiting.splice(0)) resolve();
  };
  const readSlowly = async (pages, afterEach) => {
    for (let page = 1; page <= pages; page++) {
      allow(page);
      await soon(() => status().progress?.books).toBe(page);
      await afterEach(page);
    }
  };
  const shown = () => clock.advance(SECOND).then(async () => changes[0] && (await titles()).length);
  await readSlowly(59, (page) => soon(shown).toBeGreaterThanOrEqual(0.8 * page));
  allow(60);
  await idle();
  const steps = changes.length;
  expect(steps).toBeLessThan(18);

  allow(0);
  catalog.books.unshift({ title: 'Arrival' });
  const refreshing = refresh();
  await readSlowly(5, () => clock.advance(SECOND));
  expect(changes).toHaveLength(steps);
  allow(61);
  await refreshing;
  expect(await titles()).toHaveLength(61);
});
