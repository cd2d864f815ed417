import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { crawled, writeConfig } from '../support/aggregator.js';
import { runCommand, serverProcess } from '../support/command.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

describe.skipIf(lacksPostgres())('on PostgreSQL', { timeout: 180_000 }, () => {
  const cluster = postgresCluster();

  const replica = (url, feeds) =>
    serverProcess(['--config', writeConfig(tempDir(), { storage: { url }, feeds })]);
  const hasBooks = (server, books) =>
    until(async () =>
      expect(await server.json('/api/status')).toMatchObject({ books, sources: [{ state: 'ok' }] }),
    );

  async function pair() {
    const upstream = await mockCatalog({ books: 120, pageSize: 20 });
    const url = await cluster.freshDatabase();
    const feeds = [{ name: 'Home', url: upstream.url }];
    const servers = await Promise.all([replica(url, feeds), replica(url, feeds)]);
    for (const server of servers) await hasBooks(server, 120);
    return { upstream, servers };
  }

  it('two replicas that share keep_dir mirror each file once, and both serve it', async () => {
    const upstream = await mockCatalog({ books: 10 });
    const storage = { url: await cluster.freshDatabase(), keep_dir: tempDir() };
    const feeds = [{ name: 'Home', url: upstream.url, keep: 'all' }];
    const start = () => serverProcess(['--config', writeConfig(tempDir(), { storage, feeds })]);
    const servers = await Promise.all([start(), start()]);
    for (const server of servers) await hasBooks(server, 10);
    await until(() =>
      expect(
        readdirSync(storage.keep_dir)
          .join()
          .match(/\.json/g),
      ).toHaveLength(20),
    );
    expect(upstream.requests.filter(({ url }) => url.startsWith('/files/'))).toHaveLength(10);
    await upstream.stop();
    for (const server of servers) {
      const [{ href }] = (await server.feed('/opds/all')).entry('Book 1').files;
      expect(await server.bytes(href)).toEqual(upstream.fileOf(upstream.books[0]));
    }
  });

  it('two replicas crawl a source once, and serve the same pages and links', async () => {
    const { upstream, servers } = await pair();
    const [one, other] = servers;
    const asked = upstream.requests.map(({ url }) => url);
    expect(asked).toEqual([...new Set(asked)]);

    for (const path of ['/opds/new', await one.open('/opds', 'Home', 'All books')]) {
      const page = await one.feed(path);
      expect((await other.feed(path)).xml).toBe(page.xml);
      expect(await other.bytes(page.entry('Book 1').files[0].href)).toEqual(
        upstream.fileOf(upstream.books[0]),
      );
    }

    upstream.books.push({ title: 'Fresh' });
    await other.post('/opds/refresh').expect(200);
    expect((await other.feed('/opds/new')).titles[0]).toBe('Fresh');
    await hasBooks(one, 121);
  });

  it('one takes over when the other is killed in mid-crawl', async () => {
    const { upstream, servers } = await pair();
    const held = [];
    upstream.books.push({ title: 'Fresh' });
    upstream.intercept(({ url }, response) => url.endsWith('page=4') && held.push(response));
    await servers[0].post('/opds/refresh?wait=false').expect(202);
    await until(() => expect(held).toHaveLength(1));

    const progress = await Promise.all(
      servers.map(async (server) => (await server.json('/api/status')).sources[0].progress),
    );
    expect(progress.filter(Boolean)).toHaveLength(1);
    const [crawler, survivor] = progress[0] ? servers : servers.toReversed();
    upstream.heal();
    await crawler.kill('SIGKILL');

    await hasBooks(survivor, 121);
    expect(await survivor.allTitles('/opds/source/home/all')).toEqual(
      upstream.books.map(({ title }) => title),
    );
  });

  it('they serve what they hold while the database is away, and recover', async () => {
    const { upstream, servers } = await pair();
    const [one] = servers;
    const held = await one.feed('/opds/source/home/all?limit=10');
    await cluster.stop();

    await one.get('/opds/source/home/all?offset=100').expect(503);
    await one.post('/opds/refresh').expect(503);
    expect((await one.feed('/opds/source/home/all?limit=10')).xml).toBe(held.xml);
    expect((await one.json('/search.json?q=book')).numFound).toBe(120);
    await one.bytes(held.entries[0].files[0].href);
    await until(async () => expect((await one.json('/api/status')).store.available).toBe(false));
    expect(String(await one.bytes('/metrics'))).toContain('opds_store_up 0');

    await cluster.start();
    upstream.books.push({ title: 'Fresh' });
    await until(() => one.post('/opds/refresh').expect(200));
    for (const server of servers) {
      await hasBooks(server, 121);
      expect(await server.allTitles('/opds/all')).toHaveLength(121);
      expect(server.output.stdout).not.toContain(cluster.password);
    }
  });

  it('a copy there and back keeps saved links and the order of New', async () => {
    const { app, upstream, feeds } = await crawled({ books: 30 });
    upstream.books.push({ title: 'Later' });
    await app.post('/opds/refresh').expect(200);
    const saved = await app.open('/opds', 'Home', 'All books');
    const [{ href: file }] = (await app.feed(saved)).entries[0].files;
    const newest = (await app.feed('/opds/new')).xml;

    const [url, dir] = [await cluster.freshDatabase(), tempDir()];
    const copies = [
      { from: app.dir, to: url, storage: { url } },
      { from: url, to: dir, storage: { dir } },
    ];
    for (const { from, to, storage } of copies) {
      expect(await runCommand(['store', 'copy', from, to])).toMatchObject({ code: 0 });
      const server = await serverProcess(['--config', writeConfig(tempDir(), { storage, feeds })]);
      expect((await server.feed('/opds/new')).xml).toBe(newest);
      expect(await server.allTitles(saved)).toHaveLength(31);
      expect(await server.bytes(file)).toEqual(upstream.fileOf(upstream.books[0]));
    }
    expect(await runCommand(['store', 'copy', app.dir, url])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('empty'),
    });
  });

  it('a wrong URL stops the start, and its password is not shown', async () => {
    const url = (await cluster.freshDatabase()).replace(cluster.password, 'wrong-password');
    const config = writeConfig(tempDir(), {
      storage: { url },
      feeds: [{ name: 'Home', url: 'http://127.0.0.1:1/' }],
    });
    const { code, stdout, stderr } = await runCommand(['--config', config]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/^opds-aggregator: .*(login|password)/),
    ]);
    expect(stdout + stderr).not.toContain('wrong-password');
  });
});
