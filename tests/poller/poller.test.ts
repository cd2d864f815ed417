import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../../src/base/clock.js';
import { fakeClock } from '../support/fake-clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, gate, hang, numberedTitles, polling, soon } from './polling.js';

/** Stops a poller and starts another on its store, as much later as given. */
async function restart(first, nextSource, delay = 0) {
  await first.stop();
  const clock = fakeClock(first.clock.now() + delay);
  return crawled(nextSource, { storage: first.storage, clock });
}

describe('the schedule', () => {
  it('retries from a minute, doubling up to the interval, and then recovers', async () => {
    const catalog = await mockCatalog();
    catalog.failFrom({ page: 1 });
    const { status, clock, advance } = await crawled(source(catalog.url, { interval: HOUR }));
    for (const minutes of [1, 2, 4, 8, 16, 32, 60, 60]) {
      const wait = status().nextPoll - clock.now();
      expect(wait).toBeGreaterThanOrEqual(minutes * MINUTE);
      expect(wait).toBeLessThanOrEqual(Math.min(1.25 * minutes * MINUTE, HOUR));
      await advance(wait);
    }
    catalog.heal();
    await advance(HOUR);
    expect(status()).toMatchObject({ state: 'ok', error: undefined, lastSuccess: clock.now() });
  });

  it.each([
    [0, MINUTE],
    [7200, 2 * HOUR],
  ])('honours Retry-After: %i, with a least delay', async (seconds, least) => {
    const catalog = await mockCatalog({ books: 120 });
    const { refresh, clock, titles } = await crawled(source(catalog.url, { interval: HOUR }));
    catalog.intercept(
      (_, response) =>
        catalog.requests.length >= 8 && !!response.writeHead(429, { 'retry-after': seconds }).end(),
    );
    const { nextPoll, error } = await refresh();
    expect(nextPoll - clock.now()).toBeGreaterThanOrEqual(least);
    expect(error).toContain('429');
    expect(await titles()).toHaveLength(120);
  });
});

describe('a restart', () => {
  it("serves what is stored, and doesn't recrawl it until it is due", async () => {
    const catalog = await mockCatalog();
    const first = await crawled(source(catalog.url));
    const second = await restart(first, source(catalog.url, { name: 'HOME', pageSize: 9 }), HOUR);
    expect(await second.titles()).toEqual(numberedTitles(3));
    expect(second.status()).toEqual(first.status());
    expect([second.crawls, second.changes]).toEqual([[], []]);
    await second.advance(5 * HOUR);
    expect(second.crawls).toHaveLength(1);
  });

  it('keeps the back-off, which a refresh ignores', async () => {
    const catalog = await mockCatalog();
    catalog.failFrom({ page: 1 });
    const second = await restart(await crawled(source(catalog.url)), source(catalog.url));
    expect(second.crawls).toEqual([]);
    expect(second.status().state).toBe('error');
    catalog.heal();
    expect((await second.refresh()).state).toBe('ok');
  });

  it.each([
    ['URL', (url) => ({ url: `${url}/all` })],
    ['login', () => ({ auth: { username: 'me', password: 'new' } })],
    ['headers', () => ({ headers: { 'x-key': 'new-value' } })],
    ['depth', () => ({ pollDepth: 1 })],
    ['max_paginate', () => ({ maxPaginate: 5 })],
  ])('reads everything anew after a change of %s', async (_, change) => {
    const catalog = await mockCatalog();
    const first = await crawled(source(catalog.url));
    const second = await restart(first, source(catalog.url, change(catalog.url)));
    expect(second.crawls).toHaveLength(1);
    expect(catalog.requests.filter(({ headers }) => headers['if-none-match'])).toEqual([]);
  });

  it('finds the old crawl whole after one was cut off, and takes that one up', async () => {
    const catalog = await mockCatalog({ books: 400, pageSize: 100 });
    const first = await crawled(source(catalog.url));
    const keys = await first.store.keys('page:');
    catalog.books.unshift({ title: 'New' });
    hang(catalog, 'page=4');
    const refreshing = first.refresh();
    await soon(() => first.status().progress?.pages).toBe(5);
    expect(first.status().state).toBe('crawling');
    await soon(() => first.store.keys('page:')).not.toEqual(keys);
    await first.stop();
    await catalog.stop();
    expect((await refreshing).state).toBe('error');
    const second = await restart(first, source(catalog.url));
    expect(second.crawls).toEqual([{ slug: 'home', ok: false }]);
    expect(await second.titles()).toEqual(numberedTitles(400));
    expect(await second.store.keys('page:')).toEqual(keys);
  });
});

describe('a refresh', () => {
  it('waits for a crawl that starts after it, one for all who wait', async () => {
    const catalog = await mockCatalog();
    const indexing = gate();
    const { refresh, titles, crawls, changes, status } = await polling([source(catalog.url)], {
      onChange: () => indexing.passed,
    });
    await soon(() => changes).toHaveLength(1);
    expect(status().state).toBe('crawling');
    catalog.books.push({ title: 'Late' });
    const refreshes = [refresh(), refresh(), refresh()];
    indexing.open();
    await Promise.all(refreshes);
    expect(await titles()).toContain('Late');
    expect([crawls.length, changes.length]).toEqual([2, 2]);
  });

  it('reports a failure to index, and tries that again', async () => {
    const catalog = await mockCatalog();
    let broken = true;
    const onChange = () => (broken ? Promise.reject(new RangeError(catalog.url)) : undefined);
    const { refresh, advance, status } = await crawled(source(catalog.url), { onChange });
    expect((await refresh()).error).toMatch(/could not be indexed: an internal error \(RangeError/);
    broken = false;
    await advance(MINUTE);
    expect(status().state).toBe('ok');
  });
});

describe('a reload', () => {
  const named = (catalog, slug, settings = {}) => source(catalog.url, { slug, ...settings });

  it('adds, reorders and removes sources, and leaves the others be', async () => {
    const catalog = await mockCatalog();
    const [a, b] = [named(catalog, 'a'), named(catalog, 'b')];
    const { configure, idle, changes, crawls, poller } = await crawled(a);
    for (const sources of [[a, b], [b, a], [b, a], [b]]) {
      await configure(sources);
      await idle();
    }
    expect(changes).toEqual([['a'], ['a', 'b'], ['b', 'a'], ['b']]);
    expect(crawls.map(({ slug }) => slug)).toEqual(['a', 'b']);
    expect(poller.snapshot('a')).toBeUndefined();
  });

  it('stops the crawl of a changed source, and hands its refresh to the new one', async () => {
    const [stuck, working] = [await mockCatalog(), await mockCatalog()];
    const hanging = hang(stuck, '/opds');
    const { configure, refresh, titles } = await polling([source(stuck.url)]);
    const refreshing = refresh();
    await soon(() => hanging.size).toBe(1);
    await configure([source(working.url)]);
    expect((await refreshing).state).toBe('ok');
    expect(await titles()).toHaveLength(3);
    await soon(() => hanging.size).toBe(0);
  });

  it('lets a source that never answers hold up no other', async () => {
    const [stuck, working] = [await mockCatalog(), await mockCatalog()];
    hang(stuck, '/opds');
    const { poller } = await polling([named(stuck, 'stuck'), named(working, 'working')]);
    await poller.refresh('working');
    expect(poller.statuses().map(({ state }) => state)).toEqual(['crawling', 'ok']);
  });
});
