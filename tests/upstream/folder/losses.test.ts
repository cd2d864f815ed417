import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { DAY } from '../../../src/base/clock.js';
import { heldBack } from '../../../src/upstream/folder/scan/sudden-loss.js';
import { many, put, rescan, served, statusOf, titlesOf } from './folders.js';
import { byline, epub, opf, png } from './little-books.js';

const FORGET = '/opds/refresh/books?forget=missing';

/** The share at `folder` drops, and a program writes one file into the bare mount point. */
function drop(folder, away) {
  renameSync(folder, away);
  put(folder, { 'Stray.epub': epub('Stray') });
}

describe('a folder that loses nearly all its books at once', () => {
  async function dropped() {
    const { app, root } = await served(many(100));
    drop(root, `${root}-away`);
    await app.post('/opds/refresh').expect(502, /100 books vanished at once/);
    return { app, root };
  }

  it('keeps them and says so, over a restart too, until a week has passed', async () => {
    const { app: first } = await dropped();
    await first.clock.advance(6 * DAY);
    const app = await first.restart();
    await app.post('/opds/refresh').expect(502);
    expect(await statusOf(app)).toMatchObject({ state: 'error', books: 101, missing: 100 });
    await app.get((await app.feed('/opds/source/books/')).entries[0].files[0].href).expect(502);
    await app.clock.advance(DAY);
    await rescan(app);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', books: 1, missing: 0 });
  });

  it('lets them go when the owner presses the button', async () => {
    const { app } = await dropped();
    const { text } = await app.get('/status');
    const action = /action="([^"]+)">\s*<button[^>]*>Forget the 100 missing books/.exec(text)[1];
    await app.post(action).expect(303);
    expect(await titlesOf(app)).toEqual(['Stray']);
    await app.post('/opds/refresh?forget=missing').expect(400);
  });

  it('is well again when the share is back, less what was deleted meanwhile', async () => {
    const { app, root } = await dropped();
    rmSync(root, { recursive: true });
    renameSync(`${root}-away`, root);
    rmSync(join(root, 'Book 7.txt'));
    await rescan(app);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', books: 99, missing: 0 });
  });

  it('may be a sub-folder, while deletions elsewhere count at once', async () => {
    const { app, root } = await served({ ...many(100, 'NAS/'), ...many(20, 'Here/') });
    drop(join(root, 'NAS'), `${root}-away`);
    rmSync(join(root, 'Here/Book 7.txt'));
    await app.post('/opds/refresh').expect(502);
    expect(await statusOf(app)).toMatchObject({ books: 120, missing: 100 });
    await app.post(FORGET).expect(200);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', books: 20 });
  });

  it('may have been emptied altogether, if the owner says so', async () => {
    const { app, root } = await served(many(2));
    rmSync(root, { recursive: true });
    await app.post(FORGET).expect(502, /does not exist/);
    mkdirSync(root);
    await app.post('/opds/refresh').expect(502);
    expect(await statusOf(app)).toMatchObject({ books: 2, missing: 2 });
    await app.post(FORGET).expect(200);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', books: 0, missing: 0 });
  });

  const files = (count, start, more) =>
    Array.from({ length: count }, (_, at) => ({ path: `${start}${at}.epub`, ...more }));
  it.each([
    ['90 of 100', files(90, 'a'), files(10, 'b'), [], 90],
    ['89 of 100', files(89, 'a'), files(11, 'b'), [], 0],
    ['98 of 99', files(98, 'a'), files(1, 'b'), [], 0],
    ['all, for as many others', files(100, 'a'), [], files(100, 'b'), 0],
    ['a sub-folder that is deleted', files(100, 'x/'), files(100, 'b'), [], 0],
    ['a disk that is pulled', files(100, 'x/', { mount: 'x' }), files(100, 'b'), [], 100],
  ])('is told from one that loses %s', (_, lost, stayed, arrived, held) => {
    const walk = { files: [...stayed, ...arrived], bare: [] };
    expect(heldBack({ lost, stayed, walk, now: 0 })).toHaveLength(held);
  });
});

describe('the books of a folder stay', () => {
  const BOOKS = { 'Downloads/a.epub': epub('Emma'), 'Downloads/Old/Sanditon.html': '<p>A' };

  it('when an EPUB is unzipped among them, whose chapters are no books', async () => {
    const { app, root } = await served(BOOKS);
    const items = '<item href="text/part%201.html"/><item href="cover.jpg"/><item href="a.css"/>';
    put(root, {
      'Downloads/mimetype': 'application/epub+zip',
      'Downloads/META-INF/container.xml': '<container/>',
      'Downloads/metadata.opf': opf(byline('Unzipped'), items),
      'Downloads/text/part 1.html': '<p>One',
      'Downloads/cover.jpg': png(2),
      'Downloads/a.css': 'p {}',
      'Downloads/OEBPS/earlier.html': '<p>Two',
    });
    await rescan(app);
    expect(await titlesOf(app)).toEqual(['Emma', 'Sanditon']);
    expect((await statusOf(app)).note).toBeNull();
  });

  it("when a stray metadata.opf makes theirs look like Calibre's", async () => {
    const { app } = await served({
      'In/a.epub': epub('Emma'),
      'In/metadata.opf': opf(byline('Emma')),
      'In/data/b.epub': epub('Persuasion'),
    });
    expect(await titlesOf(app)).toEqual(['Emma', 'Persuasion']);
  });
});

it('says which kinds of file were passed over', async () => {
  const pages = Array.from({ length: 10 }, (_, at) => [`Comic/${at}.jpg`, 'page']);
  const { app } = await served({
    ...{ 'a.epub': epub('Emma'), 'Heard/1.mp3': 'a', 'Heard/2.MP3': 'b', 'Heard/cover.jpg': 'c' },
    ...{ 'b.zip': 'PK', 'a.nfo': 'notes', ...Object.fromEntries(pages) },
  });
  expect((await statusOf(app)).note).toBe(
    "Passed over, as kinds of file that aren't listed: 10 .jpg files, 2 .mp3 files, 1 .zip file.",
  );
});

it('answers 404 for a file that was deleted, before the next scan and after it', async () => {
  const { app, root } = await served(many(2));
  const hrefOf = async (feed) => (await app.feed(feed)).entry('Book 0').files[0].href;
  const [own, merged] = [await hrefOf('/opds/source/books/'), await hrefOf('/opds/all')];
  rmSync(join(root, 'Book 0.txt'));
  for (const href of [merged, own]) await app.get(href).expect(404, /that file is gone/);
  await rescan(app);
  for (const href of [merged, own]) await app.get(href).expect(404);
});
