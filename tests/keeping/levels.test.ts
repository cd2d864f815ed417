import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { systemNetwork } from '../../src/upstream/remote/network/network.js';
import { aggregator } from '../support/aggregator.js';
import {
  ACQUISITION,
  atom,
  book,
  EPUB,
  entry,
  link,
  sends,
  staticSource,
} from '../support/static-source.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { asked, keeping, onDisk, statusOf, untilStatus } from './keeping.js';

const NEW = 'PK\x03\x04 a new edition';
const changeFiles = (upstream, serve = sends(EPUB, NEW, { etag: '"new"' })) =>
  upstream.intercept(
    (request, response) => request.url.startsWith('/files/') && serve(request, response),
  );

describe('keep: used', () => {
  it('serves a downloaded file while the source is down, in parts too', async () => {
    const { app, upstream, books } = await keeping();
    const [{ href, bytes }, other] = books;
    const { headers } = await app.get(href).expect(200);
    await upstream.stop();
    const later = await app.restart();
    const again = await later.get(href).responseType('blob').expect(200, bytes);
    for (const name of ['etag', 'content-type', 'content-length', 'content-disposition']) {
      expect(again.headers[name]).toBe(headers[name]);
    }
    await later
      .get(href)
      .set('range', 'bytes=9-')
      .responseType('blob')
      .expect(206, bytes.subarray(9));
    await later.get(href).set('if-none-match', headers.etag).expect(304);
    await later.head(href).expect('content-length', String(bytes.length));
    await later.get(other.href).expect(502);
    await untilStatus(later, { kept: 1, reachable: false });
  });

  it('asks the source first, so a changed file replaces the copy and never continues it', async () => {
    const { app, upstream, books } = await keeping();
    await app.bytes(books[0].href);
    await app.bytes(books[0].href);
    expect(asked(upstream).at(-1).headers).toHaveProperty('if-none-match');
    changeFiles(upstream);
    await app.get(books[0].href).set('range', 'bytes=9-').expect(200);
    await upstream.stop();
    expect(String(await app.bytes(books[0].href))).toBe(NEW);
    expect(onDisk(app)).toHaveLength(1);
  });

  it('sends the copy after 2 seconds of silence', async () => {
    const { app, upstream, books } = await keeping();
    await app.bytes(books[0].href);
    upstream.intercept(() => true);
    const download = app.bytes(books[0].href);
    await until(() => expect(asked(upstream)).toHaveLength(2));
    await app.clock.advance(2000);
    expect(await download).toEqual(books[0].bytes);
  });

  it('keeps the old copy if the new one breaks off, and sends no part of it unasked', async () => {
    const { app, upstream, books } = await keeping();
    await app.bytes(books[0].href);
    changeFiles(
      upstream,
      (_, response) => response.write(NEW, () => response.socket.end()) || true,
    );
    await expect(app.bytes(books[0].href)).rejects.toThrow();
    await upstream.stop();
    await app
      .get(books[0].href)
      .set('range', 'bytes=9-')
      .responseType('blob')
      .expect(200, books[0].bytes);
    expect(onDisk(app, /draft/)).toEqual([]);
  });

  it('evicts the least recently used, and caches no file over a tenth of the limit', async () => {
    const { app, upstream, books } = await keeping({ storage: { keep_limit: '17KB' }, books: 5 });
    for (const at of [0, 1, 2, 0, 3]) await app.bytes(books[at].href);
    changeFiles(upstream, sends(EPUB, NEW.repeat(100)));
    await app.bytes(books[4].href);
    await until(() => expect(onDisk(app)).toHaveLength(3));
    await upstream.stop();
    const statuses = await Promise.all(books.map(async ({ href }) => (await app.get(href)).status));
    expect(statuses).toEqual([200, 502, 200, 200, 502]);
  });

  it('fetches a shelved book ahead, and holds it past the limit and its source', async () => {
    const { app, upstream, books } = await keeping({ storage: { keep_limit: '17KB' }, books: 6 });
    const [shelved, ...others] = books;
    const { body: shelf } = await app.post('/api/shelves').send({ name: 'Trip' }).expect(201);
    const onShelf = `/api/shelves/${shelf.id}/books/${shelved.href.split('/')[3]}`;
    await app.put(onShelf).expect(204);
    await untilStatus(app, { kept: 1, keeping: { wanted: 2, waiting: 0 } });
    for (const { href } of others) await app.bytes(href);
    upstream.books.shift();
    await app.post('/opds/refresh').expect(200);
    const later = await app.restart();
    await untilStatus(later, { kept: 4, keeping: { wanted: 2 } });
    expect(await later.bytes(shelved.href)).toEqual(shelved.bytes);
    await later.delete(onShelf).expect(204);
    await until(() => expect(onDisk(later, /pinned/)).toEqual([]));
  });

  it('keeps a book of a live page, but no sample, loan, licence or file of unknown end', async () => {
    const hangsUp = (_, { socket }) => socket.end(`HTTP/1.0 200 OK\r\n\r\n${NEW}`);
    const upstream = await staticSource({
      '/opds': atom(''),
      '/opds/live': atom(
        book('Whole', '/file?whole') +
          entry('Sample', link(`${ACQUISITION}/sample`, '/file?sample', EPUB)) +
          entry('Loan', link(`${ACQUISITION}/borrow`, '/file?loan', EPUB)) +
          book('Licence', '/licence') +
          book('Cut', '/cut'),
      ),
      '/file': sends(EPUB, NEW),
      '/licence': sends(EPUB, '<fulfillmentToken xmlns="http://ns.adobe.com/adept"/>'),
      '/cut': hangsUp,
    });
    const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
    const hrefs = (await app.feed('/opds/source/home/live')).entries.map(
      ({ files }) => files[0].href,
    );
    for (const href of hrefs) await app.bytes(href);
    await upstream.stop();
    const statuses = await Promise.all(hrefs.map(async (href) => (await app.get(href)).status));
    expect(statuses).toEqual([200, 502, 502, 502, 502]);
  });
});

it('keeps only viewed covers at keep: none, and every cover at keep: covers', async () => {
  const { app, upstream, books, at } = await keeping({ keep: 'none' });
  await app.bytes(books[0].href);
  const cover = await app.bytes(books[0].cover);
  await until(() =>
    expect(onDisk(app, /(cached|pinned)$/)).toEqual([expect.stringContaining('cover')]),
  );
  await app.reload(at('covers'));
  await untilStatus(app, { kept: 0, keeping: { wanted: 3, waiting: 0 } });
  await upstream.stop();
  for (const book of books) expect(await app.bytes(book.cover)).toEqual(cover);
});

describe('keep: all', () => {
  it('pins every file past the limit, once, and counts no download', async () => {
    const { app, upstream, books } = await keeping({ keep: 'all', storage: { keep_limit: '1KB' } });
    await untilStatus(app, { kept: 3, keeping: { wanted: 6, waiting: 0 } });
    const later = await app.restart();
    await untilStatus(later, { kept: 3, keeping: { wanted: 6, waiting: 0 } });
    expect(asked(upstream)).toHaveLength(3);
    expect(await later.allTitles('/opds/popular')).toEqual([]);
    await upstream.stop();
    for (const { href, bytes } of books) expect(await later.bytes(href)).toEqual(bytes);
  });

  it('takes one connection, and goes on after a restart and past a file that fails', async () => {
    const prepare = (upstream) =>
      upstream.intercept(({ url }, response) => {
        const nth = url.startsWith('/files/') && asked(upstream).length;
        return nth === 2 || (nth === 3 && response.writeHead(404).end());
      });
    const { app, upstream } = await keeping({ keep: 'all', prepare });
    await until(() => expect(asked(upstream)).toHaveLength(2));
    expect(await statusOf(app)).toMatchObject({ kept: 1, keeping: { waiting: 2 } });
    const later = await app.restart();
    await untilStatus(later, {
      kept: 2,
      keeping: { failed: 1, error: expect.stringContaining('404') },
    });
    await later.clock.advance(2000);
    await untilStatus(later, { kept: 3, keeping: { failed: 0 } });
    expect(asked(upstream)).toHaveLength(5);
  });

  it('follows the source: a changed file, a new book and a deleted one', async () => {
    const { app, upstream, books } = await keeping({ keep: 'all' });
    await untilStatus(app, { kept: 3 });
    upstream.books.splice(1, 2, { title: 'Dune' });
    changeFiles(upstream);
    await app.clock.advance(1000);
    await app.post('/opds/refresh').expect(200);
    await until(async () => {
      await app.clock.advance(100);
      expect(await statusOf(app)).toMatchObject({ kept: 2, keeping: { wanted: 4, waiting: 0 } });
    });
    await upstream.stop();
    expect(String(await app.bytes(books[0].href))).toBe(NEW);
  });

  it('outlives a new address, and goes with the level or the source, alone', async () => {
    const { app, upstream, at, settings } = await keeping({ keep: 'all' });
    await untilStatus(app, { kept: 3 });
    writeFileSync(join(app.dir, 'kept', 'notes.txt'), 'mine');
    const moved = [{ ...settings.feeds[0], url: `${upstream.url}?moved` }];
    await app.reload({ feeds: moved });
    await app.post('/opds/refresh').expect(200);
    await app.reload(at('used'));
    await until(() => expect(onDisk(app, /^file.*cached/)).toHaveLength(3));
    expect(asked(upstream).filter(({ headers }) => !headers['if-none-match'])).toHaveLength(3);
    await app.reload(at('none'));
    await until(() => expect(onDisk(app)).toEqual([]));
    const other = await staticSource({ '/opds': atom('') });
    await app.reload({ feeds: [{ name: 'Other', url: other.url }] });
    await until(() => expect(readdirSync(join(app.dir, 'kept'))).toEqual(['notes.txt']));
  });

  it('pauses with a reason while the disk fails, which stops no download', async () => {
    const blocked = join(tempDir(), 'kept');
    writeFileSync(blocked, '');
    const { app, books } = await keeping({ keep: 'all', storage: { keep_dir: blocked } });
    await untilStatus(app, { keeping: { paused: expect.stringContaining("can't be written") } });
    expect(await app.bytes(books[0].href)).toEqual(books[0].bytes);
    await app
      .get(books[0].cover)
      .expect(200)
      .expect('cache-control', /max-age/);
    rmSync(blocked);
    await app.clock.advance(30_000);
    await untilStatus(app, { kept: 3, keeping: { paused: null } });
  });

  it.each(['www.gutenberg.org', 'archive.org', 'openlibrary.org'])(
    'never mirrors %s',
    async (host) => {
      const upstream = await staticSource({ '/file': sends(EPUB, NEW) });
      const { port } = new URL(upstream.url);
      upstream.pages['/opds'] = atom(
        book('Theirs', `http://${host}:${port}/theirs`) + book('Ours', '/file'),
      );
      const network = {
        resolve: async () => ['127.0.0.1'],
        connect: (target, signal) =>
          systemNetwork.connect({ ...target, addresses: ['127.0.0.1'] }, signal),
      };
      const feeds = [
        { name: 'Home', url: upstream.url, keep: 'all' },
        { name: 'Public', url: `http://${host}:${port}/opds`, keep: 'all' },
      ];
      const app = await aggregator({ feeds }, { network });
      await app.post('/opds/refresh').expect(200);
      await untilStatus(app, { kept: 1, keeping: { wanted: 1, waiting: 0 } });
      const [, theirs] = (await app.json('/api/status')).sources;
      expect(theirs.keeping).toMatchObject({ level: 'used', wanted: 0 });
      expect(asked(upstream, '/theirs')).toEqual([]);
    },
  );
});
