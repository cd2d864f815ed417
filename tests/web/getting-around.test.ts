import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { epubOf } from '../../src/demo/epub.js';
import { aggregator, crawled } from '../support/aggregator.js';
import { ATOM, atom, book, folder, link, staticSource } from '../support/static-source.js';
import { tempDir } from '../support/temp-dir.js';
import { read } from './read-page.js';
import { OWNER } from './sample-library.js';

/** Follows the links of these labels in turn. */
async function walk(app, path, ...labels) {
  let page = await read(app.get(path));
  for (const label of labels) page = await read(app.get(page.href(label)));
  return page;
}

const upOf = (page) => page.all('a').find(({ rel }) => rel === 'up').href;

describe("a source's tree", () => {
  async function likeCalibre() {
    const page = (content) => atom(link('up', '/broken', ATOM) + content, 'calibre Library');
    const upstream = await staticSource({
      '/opds': page(folder('By Authors', '/authors')),
      '/authors': page(folder('Jane Austen', '/austen')),
      '/austen': page(book('Emma') + book('Persuasion') + folder('All authors', '/authors')),
    });
    return aggregator({ feeds: [{ name: 'Home', url: upstream.url, max_entries: 2 }] });
  }

  it('is headed by the entry that led there, and leads up the way it came, on every page', async () => {
    const first = await likeCalibre();
    const { href } = await walk(first, '/source/home/', 'By Authors', 'Jane Austen');
    const app = await first.restart();
    const second = await read(app.get(href('Next')));
    expect(second.text).toMatch(/^Library › Home › By Authors › Jane Austen/);
    expect((await read(app.get(upOf(second)))).text).toMatch(/^Library › Home › By Authors/);
    expect(second.href('All authors')).not.toContain('trail=');
  });

  it("leads an app to the source's root if its own link up is broken", async () => {
    const app = await likeCalibre();
    const austen = await app.feed(
      await app.open('/opds/source/home/', 'By Authors', 'Jane Austen'),
    );
    expect((await app.feed(austen.href('up'))).titles).toEqual(['By Authors']);
  });

  it('has a path in a folder of files, and its sub-folders apart from its books', async () => {
    const dir = tempDir();
    for (const name of ['Fiction/Emma', 'Fiction/Old/Beowulf']) {
      const file = join(dir, `${name}.epub`);
      const title = name.split('/').pop();
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(
        file,
        epubOf({ title, author: 'A. N. Other', language: 'en', year: 1900, description: '' }),
      );
    }
    const app = await aggregator({ feeds: [{ name: 'Disk', path: dir }] });
    await app.post('/opds/refresh').expect(200);
    const fiction = await walk(app, '/source/disk/', 'Fiction');
    expect(fiction.source).toMatch(/class="tiles".*icon-folder.*Old.*1 item.*class="rows".*Emma/s);
    const old = await walk(app, fiction.href('Old'));
    expect(old.text).toMatch(/^Library › Disk › Fiction › Old.*Beowulf/);
    expect(old.href('Beowulf')).toMatch(/^\/book\/\w+$/);
  });
});

it('links the neighbours in a series, names a gap, and shows sets apart', async () => {
  const volume = (title, number, author = 'Ann Lee') => ({
    title: `${title} (Tides, #${number})`,
    author,
  });
  const books = [
    volume('Ebb', 1),
    volume('Flow', 2),
    volume('Neap', 5),
    volume('Tides Box Set', '1-3'),
    volume('Other', 3, 'Bo Ray'),
  ];
  const { app } = await crawled({ books });
  const series = await walk(app, '/series?name=Tides');
  expect(series.text).toMatch(/1\. Ebb.*5\. Neap.*Sets and other books Tides Box Set/);
  const flow = await walk(app, series.href('Flow'));
  expect(flow.text).toMatch(
    /Previous 1\. Ebb.*Next › 5\. Neap Books 3 to 4 are not in the library/,
  );
  expect((await walk(app, flow.href('Previous'))).text).toMatch(/Book 1 of Tides.*Next › 2\. Flow/);
  expect(upOf(await walk(app, flow.href('See all')))).toBe(series.href('Flow'));
});

it('has page numbers above and below a long list, and its letters in sight', async () => {
  const books = Array.from({ length: 240 }, (_, at) => ({
    title: `${'AB'[at % 2]}${at}`,
    author: `Jo ${'XY'[at % 2]}a${at}`,
  }));
  const { app } = await crawled({ books, pageSize: 300, server: { default_max_entries: 2 } });
  const { text, href, source } = await walk(app, '/all', 'Page 11');
  expect(text).toContain('Page 11 of 120');
  expect(text.match(/Page 21/g)).toHaveLength(2);
  expect(href('Page 111')).toBe('/all?offset=220');
  expect(source).toMatch(/class="results">\s*<nav class="letters"/);
  expect((await walk(app, '/authors?letter=X', 'Y 120')).text).toContain('Authors: Y');
});

describe('a filtered page', () => {
  const books = [
    { title: 'Emma', author: 'Jane Austen', formats: ['pdf'] },
    { title: 'Persuasion', author: 'Jane Austen' },
  ];

  it('keeps its filters for a new search, and shows them even without a hit', async () => {
    const { app } = await crawled({ books });
    const inputs = (await walk(app, '/all?format=pdf&sort=year')).all('input');
    expect(inputs.filter(({ type }) => type === 'hidden')).toMatchObject([
      { name: 'format', value: 'pdf' },
    ]);
    const none = await walk(app, '/search?q=persuasion&format=pdf');
    expect(none.text).toMatch(/Remove the filter PDF.*No book fits these filters/);
    expect(none.href('Remove the filter PDF')).toBe('/search?q=persuasion');
  });

  it('is not one that is merely sorted', async () => {
    const { app } = await crawled({ books });
    const { text } = await walk(app, '/search?q=zzzzzz&sort=year');
    expect(text).toContain('No books found');
    expect(text).not.toMatch(/filter/i);
  });
});

it('says how an empty list gets its books', async () => {
  const [open, closed] = [await crawled(), await crawled({ server: { auth: OWNER } })];
  expect((await walk(open.app, '/reading')).text).toContain('needs a login');
  expect((await walk(closed.app, '/reading')).href('progress sync')).toBe('/connect');
  expect((await walk(open.app, '/for-you')).href('Import a reading list')).toBe('/wanted');
});
