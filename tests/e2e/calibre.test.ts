import { execFileSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { DAY, MINUTE } from '../../src/base/clock.js';
import { household } from '../http/household/household.js';
import { coverWidths, statusOf } from '../keeping/keeping.js';
import { aggregator } from '../support/aggregator.js';
import { lacksChromium, useChromium } from '../support/browser.js';
import { fillCalibre, startCalibre } from '../support/calibre.js';
import { koreader, lacksKOReader } from '../support/koreader.js';
import { lacks, program } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';

// More than two of Calibre's pages of 30.
const books = [
  { title: 'Dune', author: 'Frank Herbert' },
  { title: 'Café & Crème <2>', author: 'Émile Zola', language: 'fr' },
  { title: '三体', author: '刘慈欣', language: 'zh' },
  ...Array.from({ length: 67 }, (_, index) => ({
    title: `Story ${index + 1}`,
    author: `Writer ${index % 5}`,
  })),
];
const titles = books.map(({ title }) => title).sort();
const reader = { username: 'reader', password: 'reader-password' };

describe.skipIf(lacks(program('calibre-server'), 'Calibre'))('a real calibre-server', () => {
  let dir = '';
  beforeAll(async () => {
    dir = mkdtempSync(join(tmpdir(), 'opds-calibre-'));
    await fillCalibre(dir, books);
    return () => rmSync(dir, { recursive: true });
  }, 300_000);

  describe.each([
    ['open', undefined],
    ['with its Digest login', { username: 'owner', password: 'calibre secret' }],
  ])('%s', (_, auth) => {
    let calibre: { url: string; stop: () => Promise<void> };
    beforeAll(async () => {
      calibre = await startCalibre(dir, auth);
    });
    afterAll(() => calibre?.stop());

    async function inFront(feed = {}) {
      const app = await aggregator({
        server: { auth: reader },
        feeds: [{ name: 'Calibre', url: calibre.url, auth, ...feed }],
      });
      await app.post('/opds/refresh').expect(200);
      return app;
    }

    /** Calibre writes its current metadata into a file as it sends it. */
    function fromCalibre() {
      const login = auth ? ['--digest', '--user', `${auth.username}:${auth.password}`] : [];
      const curl = (path) =>
        execFileSync('curl', ['-fsS', ...login, new URL(path, calibre.url).href]);
      return curl(/\/get\/epub\/[^"]+/.exec(curl('/opds/search/Dune'))[0]);
    }

    it('tells a restricted reader of no hidden book or author in any of its folders', async () => {
      const hide = 'author:writer OR title:dune';
      const { app, kim } = await household(
        { Calibre: { upstream: calibre, feed: { auth } } },
        { hide },
      );
      const namesFoundBy = async (reader) => {
        const [paths, texts] = [new Set(['/opds/source/calibre/']), []];
        for (const path of paths) {
          const xml = String((await reader.get(path).responseType('blob')).body);
          texts.push(xml.replace(/href="[^"]*"/g, ''));
          for (const [, href] of xml.matchAll(/href="(\/opds\/feed\/[^"?]+)"/g)) paths.add(href);
        }
        return new Set(texts.join().match(/Zola|Dune|Herbert|Story|Writer/g));
      };
      expect((await namesFoundBy(app)).size).toBe(5);
      expect(await namesFoundBy(kim)).toEqual(new Set(['Zola']));
    });

    it.each(['auto', 0, 2])(
      'lists, finds and delivers its books at poll_depth %s',
      async (poll_depth) => {
        const app = await inFront({ poll_depth });
        const byTitle = await app.open('/opds', 'Calibre', 'By Title');
        expect((await app.allTitles(byTitle)).sort()).toEqual(titles);
        expect((await app.allTitles('/opds/all')).sort()).toEqual(poll_depth === 0 ? [] : titles);

        expect(await app.allTitles('/opds/search?q=crème')).toEqual(['Café & Crème <2>']);
        expect(await app.allTitles('/opds/search/calibre?q=story')).toHaveLength(67);
        expect(await app.feed('/opds/search?q=qqqqqq')).toMatchObject({
          entries: [],
          subtitle: undefined,
        });

        const [dune] = await app.allEntries('/opds/search?q=dune+herbert');
        const file = await app.bytes(dune.files[0].href);
        expect(file).toEqual(fromCalibre());
        const part = await app
          .get(dune.files[0].href)
          .set('range', 'bytes=100-199')
          .responseType('blob')
          .expect(206);
        expect(part.body).toEqual(file.subarray(100, 200));
        await app.anonymous
          .get(dune.href('http://opds-spec.org/image'))
          .expect(200)
          .expect('content-type', /^image/);
      },
    );

    it.skipIf(!auth)('says that a password is wrong', async () => {
      const app = await aggregator({
        feeds: [{ name: 'Calibre', url: calibre.url, auth: { ...auth, password: 'wrong' } }],
      });
      await app.get('/opds/source/calibre/').expect(502, /refused the login.*feeds\[0\]\.auth/);
    });

    it.skipIf(lacksKOReader())('works in KOReader', async () => {
      const app = await inFront();
      const drive = (...args) => koreader([...args, reader.username, reader.password]);
      const tap = async (page, text) =>
        drive('open', page.items.find((item) => item.title === text).url);
      const root = await drive('open', `${app.origin}/opds`);
      const inSource = await tap(root, 'Calibre');

      const first = await tap(inSource, 'By Title');
      const second = await drive('browse', first.next);
      expect([...first.items, ...second.items].map(({ title }) => title).sort()).toEqual(titles);

      const { Format, Order } = (await tap(root, 'All books')).facets;
      expect(Format).toContainEqual(expect.objectContaining({ title: 'EPUB', count: 70 }));
      const byAuthor = await drive('open', Order.find(({ title }) => title === 'Author').href);
      expect(byAuthor.items.slice(0, 14)).toMatchObject(Array(14).fill({ author: 'Writer 0' }));

      const chinese = await drive('search', `${app.origin}/opds/source/calibre/`, '三体');
      expect(chinese.url).toContain('/opds/search/calibre?');
      expect(await drive('filename', chinese.items[0].acquisitions[0].href)).toBe(
        '刘慈欣 - 三体.epub',
      );

      const [{ acquisitions }] = (await drive('search', `${app.origin}/opds`, 'dnue')).items;
      expect(acquisitions).toMatchObject([{ filetype: 'epub' }]);
      const saved = join(tempDir(), 'book.epub');
      await drive('download', acquisitions[0].href, saved);
      expect(readFileSync(saved)).toEqual(fromCalibre());
    });
  });

  describe.skipIf(lacksKOReader() || lacksChromium())('with keep: all', () => {
    const newPage = useChromium();

    it('gives KOReader every book and Chromium every cover after it has stopped', async () => {
      const calibre = await startCalibre(dir);
      onTestFinished(calibre.stop);
      const app = await aggregator({ feeds: [{ name: 'Calibre', url: calibre.url, keep: 'all' }] });
      // Calibre makes each thumbnail and rewrites each file, which may outlast `until`.
      while ((await statusOf(app)).kept < books.length) await setTimeout(250);
      const originals = [];
      for (let id = 1; id <= books.length; id++) {
        const response = await fetch(new URL(`/get/epub/${id}/library`, calibre.url));
        originals.push(hash('sha256', Buffer.from(await response.arrayBuffer())));
      }
      await calibre.stop();

      async function expectEverything(server) {
        const { items } = await koreader(['open', `${server.origin}/opds/all?limit=100`]);
        const saved = join(tempDir(), 'book');
        const received = [];
        for (const { acquisitions } of items) {
          await koreader(['download', acquisitions[0].href, saved]);
          received.push(hash('sha256', readFileSync(saved)));
        }
        expect(received.sort()).toEqual(originals.sort());
        const page = await newPage(server);
        const caching = [];
        page.on('response', (response) => {
          if (response.url().includes('/cover/')) caching.push(response.headers()['cache-control']);
        });
        await page.goto('/all?limit=100');
        expect(await coverWidths(page)).toHaveLength(books.length);
        expect(caching).toEqual(books.map(() => 'private, max-age=3600'));
      }
      await expectEverything(app);
      await app.clock.advance(2 * DAY);
      await expectEverything(await app.restart());
    }, 600_000);
  });

  // Last, because it adds to the library.
  it.skipIf(lacksKOReader())(
    "gives KOReader's next sync a book added since",
    async () => {
      const auth = { username: 'adder', password: 'calibre secret' };
      const calibre = await startCalibre(dir, auth);
      onTestFinished(calibre.stop);
      const app = await aggregator({ feeds: [{ name: 'Calibre', url: calibre.url, auth }] });
      await app.post('/opds/refresh').expect(200);
      const shelf = `${app.origin}/opds/new`;
      const { last_download } = await koreader(['sync', shelf]);
      const sync = async () =>
        (await koreader(['sync', shelf], { KO_LAST_DOWNLOAD: last_download })).pending;

      await calibre.add({ title: 'Zazie', author: 'Raymond Queneau' });
      expect(await sync()).toEqual([]);
      await app.clock.advance(MINUTE);
      const pending = await sync();
      expect(pending).toMatchObject([{ file: 'Raymond Queneau - Zazie.epub' }]);
      const file = join(tempDir(), 'book');
      await koreader(['download', pending[0].url, file]);
      expect(readFileSync(file).includes('application/epub+zip')).toBe(true);
      expect(app.logs.filter((line) => line.includes('took in changes'))).toHaveLength(1);
    },
    180_000,
  );
});
