import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { lacksChromium, seriousViolations, useChromium } from '../support/browser.js';
import { mockCatalog } from '../support/mock-catalog.js';
import {
  HOSTILE,
  OWNER,
  READING_LIST,
  sampleLibrary,
  stall,
  TOKENS,
} from '../web/sample-library.js';

const PHONE = { width: 360, height: 740 };
const DESKTOP = { width: 1280, height: 800 };

const titles = (page) => page.locator('main li .title').allTextContents();
const mainText = (page) => page.locator('main').innerText();
const link = (page, name) => page.getByRole('link', { name, exact: typeof name === 'string' });
const button = (page, name) => page.getByRole('button', { name, exact: true });

async function follow(page, target) {
  await Promise.all([page.waitForEvent('load'), target.click()]);
}

async function search(page, words) {
  await page.getByRole('searchbox').fill(words);
  await follow(page, button(page, 'Search'));
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), link(page, name).click()]);
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

async function upload(page, text) {
  const file = { name: 'list.csv', mimeType: 'text/csv', buffer: Buffer.from(text) };
  await page.getByLabel('CSV file').setInputFiles(file);
  await follow(page, button(page, 'Import'));
}

/** One of each kind of page, in a library with a reading list and a failing source. */
async function everyPage(server) {
  const { app, far } = await sampleLibrary({ default_max_entries: 4, ...server });
  await app.put('/api/wanted').send(READING_LIST).expect(200);
  far.intercept((_, response) => response.writeHead(500).end());
  await app.post('/opds/refresh/far').expect(502);
  const [, book] = /(\/book\/\w+)/.exec((await app.get('/search?q=messiah')).text);
  const lists = ['/all', '/reading', '/authors', '/for-you', '/source/town/', '/source/town/all'];
  const searches = ['/search?q=dune', '/search?q=nothing'];
  const others = ['/', book, `${book}/similar`, '/wanted', '/status', '/connect', '/nowhere'];
  return { app, paths: [...lists, ...searches, ...others] };
}

describe.skipIf(lacksChromium())('in Chromium', () => {
  const newPage = useChromium();

  describe.each([
    ['on', true],
    ['off', false],
  ])('with scripts %s, a visitor', (_, javaScriptEnabled) => {
    it('searches, filters, opens a book and downloads it', async () => {
      const { app, town } = await sampleLibrary();
      const page = await newPage(app, { javaScriptEnabled });
      await page.goto('/opds');
      await search(page, 'dune');
      expect((await titles(page)).sort()).toEqual(['Dune', 'Dune Messiah', 'La Dune rouge']);
      await follow(page, link(page, 'English 2'));
      expect(await titles(page)).toEqual(['Dune', 'Dune Messiah']);

      await follow(page, link(page, 'Dune'));
      expect(await mainText(page)).toMatch(/Book 1 of Dune Chronicles.*its spice.*Home, Town/s);
      expect(await titles(page)).toContain('Dune Messiah');
      const file = await download(page, 'Download PDF');
      expect(file.name).toMatch(/Dune.*\.pdf$/);
      expect(file.bytes).toEqual(town.fileOf(town.books[0], 'pdf'));

      await follow(page, link(page, 'Frank Herbert'));
      expect(await titles(page)).toEqual(['Dune', 'Dune Messiah']);
    });

    it('opens the filters on a phone', async () => {
      const { app } = await sampleLibrary();
      const page = await newPage(app, { javaScriptEnabled, viewport: PHONE });
      await page.goto('/all');
      expect(await link(page, 'French 1').isVisible()).toBe(false);
      await link(page, 'Filter and order').click();
      await follow(page, link(page, 'French 1'));
      expect(await titles(page)).toEqual(['La Dune rouge']);
      const fit = (image) => getComputedStyle(image).objectFit;
      expect(await page.locator('.cover img').first().evaluate(fit)).toBe('contain');
    });

    it('refreshes a source', async () => {
      const { app, home } = await sampleLibrary({ auth: OWNER });
      const page = await newPage(app, { javaScriptEnabled });
      await page.goto('/status');
      await page.getByLabel('Name').fill(OWNER.username);
      await page.getByLabel('Password').fill(OWNER.password);
      await follow(page, button(page, 'Sign in'));
      expect(await mainText(page)).toContain('5 books from 3 sources');
      home.books.push({ title: 'Persuasion', author: 'Jane Austen' });
      await follow(page, button(page, 'Refresh Home'));
      expect(page.url()).toBe(`${app.origin}/status`);
      expect(await mainText(page)).toContain('6 books from 3 sources');
    });

    it('uploads a reading list, sees what is available, and finds the rest live', async () => {
      const { app, far } = await sampleLibrary();
      const page = await newPage(app, { javaScriptEnabled });
      await page.goto('/wanted');
      await upload(page, READING_LIST);
      expect(await mainText(page)).toMatch(/imported.*Available.*Emma.*Missing.*Piranesi/s);
      await upload(page, 'Colour,Shape\nred,round\n');
      expect(await mainText(page)).toMatch(/Nothing was changed.*Colour.*Available.*Emma/s);

      await follow(page, link(page, /Search for Piranesi/));
      expect(await mainText(page)).not.toContain('The tides come last');
      await page.getByText('More', { exact: true }).click();
      expect(await mainText(page)).toContain('The tides come last');
      expect((await download(page, 'Download EPUB')).bytes).toEqual(far.fileOf(far.books[0]));

      await page.goto('/for-you');
      expect(await mainText(page)).toMatch(/Dune Messiah.*Next in Dune Chronicles/s);
    });
  });

  it('follows a crawl to its end without a click', async () => {
    const source = await mockCatalog();
    const release = stall(source);
    const app = await aggregator({ feeds: [{ name: 'Slow', url: source.url }] });
    const page = await newPage(app);
    await page.goto('/status?paused=true');
    expect(await seriousViolations(page)).toEqual([]);
    await follow(page, link(page, 'Resume'));
    expect(await mainText(page)).toContain('0 books from 1 source');
    release();
    await page.getByText('Up to date').waitFor();
    expect(await mainText(page)).toContain('3 books from 1 source');
  });

  it.each([
    ['light', DESKTOP],
    ['dark', PHONE],
  ])(
    'has no page that axe-core faults or that overflows, in %s',
    { timeout: 180_000 },
    async (colorScheme, viewport) => {
      const { app, paths } = await everyPage();
      const page = await newPage(app, { colorScheme, viewport });
      for (const path of paths) {
        await page.goto(path);
        expect(await seriousViolations(page), path).toEqual([]);
        expect(await page.evaluate('document.documentElement.scrollWidth'), path).toBe(
          viewport.width,
        );
      }
    },
  );

  it('shows hostile text as text, even without the content security policy', async () => {
    const { app } = await sampleLibrary();
    const page = await newPage(app, { bypassCSP: true });
    const expectOnlyText = async (...texts) => {
      for (const text of texts) expect(await mainText(page)).toContain(text);
      const planted = 'script, iframe, marquee, x-planted, [onerror], [onmouseover]';
      expect(await page.locator(planted).count()).toBe(0);
    };
    for (const path of ['/', '/all', '/source/town/all']) {
      await page.goto(path);
      await expectOnlyText(HOSTILE.title);
    }
    await search(page, HOSTILE.title);
    expect(await page.getByRole('searchbox').inputValue()).toBe(HOSTILE.title);
    await expectOnlyText(HOSTILE.title);

    await page.goto('/all');
    await follow(page, link(page, HOSTILE.title));
    expect(await page.title()).toContain(HOSTILE.title);
    await expectOnlyText(HOSTILE.author, HOSTILE.series, ...HOSTILE.subjects, HOSTILE.description);

    await page.goto('/wanted');
    await upload(page, 'Title\n<script>alert(5)</script>\n');
    await expectOnlyText('<script>alert(5)</script>');
    await upload(page, 'Shape,<iframe>\nred,round\n');
    await expectOnlyText('<iframe>');
  });

  it('keeps the sub-path and the token on every link, form and request', async () => {
    const base_url = 'https://books.example/shelf';
    const { app, paths } = await everyPage({ auth: OWNER, tokens: TOKENS, base_url });
    const root = `${app.origin}/shelf/k/${TOKENS[0]}`;
    const page = await newPage(app);
    const addresses = [];
    page.on('request', (request) => addresses.push(request.url()));
    for (const path of paths) {
      expect((await page.goto(root + path)).status(), path).toBe(path === '/nowhere' ? 404 : 200);
      const named = await page
        .locator('[href], [src], form')
        .evaluateAll((all) => all.map((element) => element.href ?? element.src ?? element.action));
      addresses.push(...named);
    }
    expect(addresses.length).toBeGreaterThan(paths.length * 10);
    expect(addresses.filter((address) => !address.startsWith(`${root}/`))).toEqual([]);
  });
});
