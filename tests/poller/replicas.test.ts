import { describe, expect, it } from 'vitest';
import { DAY, MINUTE, SECOND } from '../../src/base/clock.js';
import { StoreError } from '../../src/store/store.js';
import { fakeClock } from '../support/fake-clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster, sql } from '../support/postgres.js';
import { source } from '../support/source.js';
import { crawled, hang, numberedTitles, polling, soon } from './polling.js';

describe.skipIf(lacksPostgres())('pollers that share PostgreSQL', () => {
  const cluster = postgresCluster();

  async function pair(books = 120) {
    const catalog = await mockCatalog({ books });
    const storage = { url: await cluster.freshDatabase() };
    const replica = () => polling([source(catalog.url)], { storage });
    const [a, b] = await Promise.all([replica(), replica()]);
    await soon(() => [a.status().state, b.status().state]).toEqual(['ok', 'ok']);
    await Promise.all([a.idle(), b.idle()]);
    return { catalog, storage, a, b, crawls: () => a.crawls.length + b.crawls.length };
  }

  const other = async () => source((await mockCatalog()).url, { name: 'Other', slug: 'other' });

  it('crawl a source once, and both load it', async () => {
    const { catalog, a, b } = await pair();
    expect(catalog.requests).toHaveLength(4);
    expect(b.snapshot().version).toBe(a.snapshot().version);
    expect([a.changes, b.changes]).toEqual([[['home']], [['home']]]);
  });

  it('look for arrivals once, and both load them', async () => {
    const { catalog, a, b } = await pair();
    catalog.books.unshift({ title: 'New' });
    await a.visit();
    await soon(() => b.snapshot().version).toBe(a.snapshot().version);
    await b.visit();
    expect(catalog.requests).toHaveLength(5);
    expect(await b.titles()).toEqual(['New', ...numberedTitles(120)]);
  });

  it("don't answer a refresh with another's crawl that began before it", async () => {
    const { catalog, a, b, crawls } = await pair();
    const hanging = hang(catalog, 'page=3');
    const early = a.refresh();
    await soon(() => [hanging.size, b.status().state]).toEqual([1, 'crawling']);
    catalog.heal();
    catalog.books.unshift({ title: 'Late' });
    const late = b.refresh();
    await b.idle();
    for (const response of hanging) response.writeHead(304).end();
    await Promise.all([early, late]);
    expect(await b.titles()).toContain('Late');
    expect(crawls()).toBe(3);
    await soon(() => a.snapshot().version).toBe(b.snapshot().version);
  });

  it('find by their periodic check what was not announced', async () => {
    const { catalog, storage, a } = await pair();
    const deaf = (store) => Object.assign(store, { onAnnouncement: () => () => undefined });
    const c = await crawled(source(catalog.url), { storage, wrapStore: deaf });
    catalog.books.push({ title: 'New' });
    await a.refresh();
    expect(await c.titles()).not.toContain('New');
    await c.advance(15 * SECOND);
    expect(await c.titles()).toContain('New');
  });

  it('take over from one that has lost its lock, which publishes nothing', async () => {
    const { catalog, storage, a, b } = await pair();
    catalog.books.unshift({ title: 'New' });
    const hanging = hang(catalog, 'page=3');
    const refreshing = a.refresh().catch((error) => error);
    await soon(() => [hanging.size, b.status().state]).toEqual([1, 'crawling']);
    await b.idle();
    catalog.heal();
    const before = { a: a.crawls.length, b: b.crawls.length };
    const holders = "pg_locks WHERE locktype = 'advisory'";
    await sql(storage.url, `SELECT pg_terminate_backend(pid, 10000) FROM ${holders}`);
    expect(await refreshing).toBeInstanceOf(StoreError);
    await a.stop();
    await b.advance(2 * SECOND);
    await soon(() => b.status().state).toBe('ok');
    expect(await b.titles()).toEqual(['New', ...numberedTitles(120)]);
    expect([a.crawls.length, b.crawls.length]).toEqual([before.a, before.b + 1]);
  });

  it('keep their snapshots while the database is away, and carry on after', async () => {
    const { catalog, a, b } = await pair();
    await cluster.stop();
    await expect(a.refresh()).rejects.toThrow(StoreError);
    expect(a.snapshot().listings).toHaveLength(2);
    await cluster.start();
    await soon(() => a.store.available && b.store.available).toBe(true);
    catalog.books.push({ title: 'New' });
    expect((await a.refresh()).state).toBe('ok');
    await soon(() => b.titles()).toHaveLength(121);
  });

  it('keep old pages for half an hour, for replicas that lag', async () => {
    const { catalog, a, b } = await pair();
    const old = b.snapshot();
    await b.stop();
    for (const title of ['W', 'X', 'Y', 'Z']) {
      catalog.books.unshift({ title });
      await a.refresh();
    }
    await a.advance(29 * MINUTE);
    expect(await a.titles(old)).toHaveLength(120);
    await a.advance(2 * MINUTE);
    await expect(a.titles(old)).rejects.toThrow('missing');
  });

  it("don't undo each other's work while their configs differ", async () => {
    const { catalog, storage, a, b, crawls } = await pair();
    const changed = await crawled(source(catalog.url, { maxPaginate: 1 }), { storage });
    const without = await polling([await other()], { storage });
    for (const replica of [a, b, changed, without]) await replica.advance(MINUTE);
    expect([crawls(), changed.crawls.length]).toEqual([1, 1]);
    expect(await a.titles()).toHaveLength(50);
  });

  it('clear away a source that none has polled for a day', async () => {
    const { storage, a, b } = await pair();
    await Promise.all([a.stop(), b.stop()]);
    const { store, idle } = await polling([await other()], {
      storage,
      clock: fakeClock(a.clock.now() + 2 * DAY),
    });
    await idle();
    expect((await store.keys('')).filter((key) => !key.includes(':other'))).toEqual(['format']);
  });
});
