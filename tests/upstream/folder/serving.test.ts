import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { Rel } from '../../../src/opds/links.js';
import { shaped } from '../../../src/upstream/folder/serve/images.js';
import { koreader, lacksKOReader } from '../../support/koreader.js';
import { mockCatalog } from '../../support/mock-catalog.js';
import { tempDir } from '../../support/temp-dir.js';
import { served, statusOf } from './folders.js';
import { epub, pdf, png, rar, zip } from './little-books.js';

async function only(files) {
  const { app } = await served(files);
  return { app, entry: (await app.feed('/opds/source/books/')).entries[0] };
}

const pageOf = (template, page, width = 1000) =>
  template.replace('{pageNumber}', page).replace('{maxWidth}', width);

it('answers ranges and validators', async () => {
  const file = randomBytes(600_000);
  const { app, entry } = await only({ 'Notes.djvu': file });
  const get = (headers) => app.get(entry.files[0].href).set(headers).responseType('blob');
  const { headers, body } = await get({}).expect(200).expect('accept-ranges', 'bytes');
  expect(body.equals(file)).toBe(true);
  await app.head(entry.files[0].href).expect(200).expect('content-length', '600000');

  const part = await get({ range: 'bytes=10-19', 'if-range': headers.etag }).expect(206);
  expect([part.headers['content-range'], part.body]).toEqual([
    'bytes 10-19/600000',
    file.subarray(10, 20),
  ]);
  expect((await get({ range: 'bytes=-5' }).expect(206)).body).toEqual(file.subarray(-5));
  await get({ range: 'bytes=-700000' }).expect('content-range', 'bytes 0-599999/600000');
  await get({ range: 'bytes=600000-' }).expect(416).expect('content-range', 'bytes */600000');
  await get({ range: 'bytes=10-19', 'if-range': '"older"' }).expect(200);
  await get({ 'if-none-match': headers.etag }).expect(304);
  await get({ 'if-modified-since': headers['last-modified'] }).expect(304);
});

it('makes a thumbnail of under 80 KB even of noise', async () => {
  const raw = { width: 400, height: 600, channels: 3 };
  const cover = await sharp(randomBytes(400 * 600 * 3), { raw })
    .png()
    .toBuffer();
  const { app, entry } = await only({ 'a.epub': epub('Emma', { cover }) });
  const thumbnail = await app.bytes(entry.href(Rel.thumbnail));
  expect(thumbnail.length).toBeLessThan(80_000);
  expect(await sharp(thumbnail).metadata()).toMatchObject({ format: 'jpeg', height: 600 });
});

it('makes the same thumbnail of a huge JPEG whether or not it is progressive', async () => {
  const raw = { width: 8, height: 12, channels: 3 };
  const picture = sharp(Buffer.from(Array.from({ length: 288 }, (_, at) => (at * 97) % 256)), {
    raw,
  });
  const thumbnails = [];
  for (const progressive of [false, true]) {
    const bytes = await picture.resize(2400, 3600).jpeg({ progressive }).toBuffer();
    const thumbnail = await shaped(
      { bytes },
      { type: 'image/png', box: { width: 200, height: 300 } },
    );
    thumbnails.push(await sharp(thumbnail.bytes).raw().toBuffer());
  }
  const [plain, progressive] = thumbnails;
  const difference = plain.reduce((sum, value, at) => sum + Math.abs(value - progressive[at]), 0);
  expect(difference / plain.length).toBeLessThan(2);
});

it("draws a PDF's first page as its cover", async () => {
  const { app, entry } = await only({ 'a.pdf': pdf() });
  const { dominant } = await sharp(await app.bytes(entry.href(Rel.thumbnail))).stats();
  expect(dominant).toEqual({ r: 248, g: 8, b: 8 });
});

it.each([
  ['a zip', zip],
  ['a RAR', rar],
  ['a solid RAR', (files) => rar(files, { solid: true })],
])("streams the pages of %s in the link's type, no wider than asked", async (_, pack) => {
  const jpeg = await sharp(png(30)).jpeg().toBuffer();
  const { app, entry } = await only({ 'a.cbz': pack({ '10.png': png(2000, 100), '9.jpg': jpeg }) });
  const link = entry.links.find(({ rel }) => rel === Rel.stream);
  expect(link).toMatchObject({ type: 'image/jpeg', 'pse:count': '2' });
  const second = await sharp(await app.bytes(pageOf(link.href, 1))).metadata();
  expect(second).toMatchObject({ format: 'jpeg', width: 1000, height: 50 });
  expect(await app.bytes(pageOf(link.href, 0))).toEqual(jpeg);
  await app.get(pageOf(link.href, 2)).expect(404, /no such page/);
});

it('unpacks a solid archive into the data folder, under names of its own', async () => {
  const { app, entry } = await only({
    'a.cbr': rar({ 'x/../../1.png': png(9), '2.png': png(3) }, { solid: true }),
  });
  expect(await app.bytes(pageOf(entry.href(Rel.stream), 0))).toEqual(png(3));
  const unpacked = readdirSync(join(app.dir, 'unpacked'), { recursive: true });
  expect(unpacked.filter((name) => !/^books(\/comic-\w+(\/\d)?)?$/.test(name))).toEqual([]);
  expect(unpacked).toHaveLength(3);
});

it('refuses a page of over 100 megapixels, says so, and serves the others', async () => {
  const pages = { '1.png': png(3), '2.png': png(1, 1, [20_000, 20_000]) };
  const { app, entry } = await only({ 'a.cbz': zip(pages) });
  await app.get(pageOf(entry.href(Rel.stream), 1)).expect(502);
  expect((await statusOf(app)).note).toContain('"a.cbz" has an image of more than 100 megapixels');
  expect(await app.bytes(pageOf(entry.href(Rel.stream), 0))).toEqual(png(3));
});

it('makes one entry of a book that is in a folder and in a catalog', async () => {
  const catalog = await mockCatalog({
    books: [{ title: 'Emma', author: 'Austen, Jane', formats: ['pdf'] }],
  });
  const { app } = await served({ 'a.epub': epub('Emma') }, [{ name: 'Home', url: catalog.url }]);
  const { entries } = await app.feed('/opds/all');
  expect(entries.map(({ files }) => files.map(({ type }) => type))).toEqual([
    ['application/epub+zip', 'application/pdf'],
  ]);
});

it('lets no broken file stand in for a sound copy', async () => {
  const catalog = await mockCatalog({ books: [{ title: 'Emma', author: 'Jane Austen' }] });
  const { app } = await served({ 'Jane Austen - Emma.epub': 'no zip at all' }, [
    { name: 'Home', url: catalog.url },
  ]);
  const { titles, entry } = await app.feed('/opds/all');
  expect(titles).toEqual(['Emma', 'Jane Austen - Emma']);
  expect(String(await app.bytes(entry('Emma').files[0].href))).not.toBe('no zip at all');
});

it('draws nothing from the disk into an SVG cover', async () => {
  const black = join(tempDir(), 'black.png');
  await sharp(png(9)).linear(0, 0).toFile(black);
  const cover = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><image href="file://${black}" width="9" height="9"/></svg>`;
  const { app, entry } = await only({ 'a.epub': epub('Emma', { cover }) });
  const { channels } = await sharp(await app.bytes(entry.href(Rel.thumbnail))).stats();
  expect(channels[0].min).toBe(255);
});

describe.skipIf(lacksKOReader())('KOReader', () => {
  it('browses, searches, downloads and streams', async () => {
    const { app } = await served({
      'Novels/a.epub': epub('Emma'),
      'Saga 012.cbz': zip({ '1.png': png(1), '2.png': png(2) }),
    });
    const browse = async (url) => (await koreader(['browse', url])).items;
    const download = async (url) => {
      const file = join(tempDir(), 'saved');
      await koreader(['download', url, file]);
      return readFileSync(file);
    };
    const source = (await browse(`${app.origin}/opds`)).find(({ title }) => title === 'Books');
    // Folders and books come as two pages, which a tap joins.
    const [novels, comic] = (await koreader(['open', source.url])).items;
    const [emma] = await browse(novels.url);
    expect(emma).toMatchObject({ title: 'Emma', author: 'Jane Austen' });
    expect(await download(emma.acquisitions[0].href)).toEqual(epub('Emma'));
    for (const url of [`${app.origin}/opds`, source.url]) {
      expect((await koreader(['search', url, 'austen'])).items).toMatchObject([{ title: 'Emma' }]);
    }
    const stream = comic.acquisitions.find(({ count }) => count === 2);
    expect(await download(pageOf(stream.href, 1))).toEqual(png(2));
  });
});
