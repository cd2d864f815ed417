import { expect, it } from 'vitest';
import { tempDir } from '../../support/temp-dir.js';
import { put, rescan, served } from './folders.js';
import { epub, png, zip } from './little-books.js';

let count = 0;
function comic(fields = {}) {
  const info = Object.entries(fields).map(([name, value]) => `<${name}>${value}</${name}>`);
  return zip({ 'ComicInfo.xml': `<ComicInfo>${info.join('')}</ComicInfo>`, '1.png': png(++count) });
}

async function listed(app) {
  const { docs } = await app.json('/search.json?q=*:*');
  return docs.map((book) => [book.title, book.series, book.series_position].join('|')).sort();
}

it('takes the series from the folder where neither the file nor a heap names it', async () => {
  const { app } = await served({
    'Tintin/01 - The Soviets.cbz': comic(),
    'Tintin/02.cbz': comic({ Title: 'The Congo' }),
    'Downloads/03 - Odds.cbz': comic(),
    'Tides/02 - Low Water.epub': epub('Low Water', { author: 'Ann Lee' }),
    'Ann Lee/01 - Salt.epub': epub('Salt', { author: 'Ann Lee' }),
  });
  expect(await listed(app)).toEqual([
    '03 - Odds||',
    'Low Water|Tides|2',
    'Salt||',
    'The Congo|Tintin|2',
    'The Soviets|Tintin|1',
  ]);
});

it('keeps the first chapters of two series apart, in titles and in file names', async () => {
  const first = (Series, Title) => comic({ Series, Number: 1, Writer: 'Ann Lee', ...Title });
  const files = (name) => ({
    'a/Chapter 1.cbz': first(name, { Title: 'Chapter 1' }),
    'b/01.cbz': first(`${name} Tales`),
    'c/01.cbz': first(`${name} Days`, { Title: 'Origins' }),
  });
  const { app } = await served(files('Moth'), [{ name: 'B', path: put(tempDir(), files('Owl')) }]);
  expect(await listed(app)).toEqual([
    'Moth - Chapter 1|Moth|1',
    'Moth Tales #1|Moth Tales|1',
    'Origins|Moth Days|1',
    'Origins|Owl Days|1',
    'Owl - Chapter 1|Owl|1',
    'Owl Tales #1|Owl Tales|1',
  ]);
  expect(String(await app.bytes('/opds/all'))).toContain('Ann_Lee_-_Owl_-_Chapter_1.cbz');
});

it('sets the runs of a comic apart once there are two, and keeps their ids', async () => {
  const issue = (Volume, number) => comic({ Series: 'Owl', Volume, Number: number });
  const { app, root } = await served({ 'a/1.cbz': issue(1940, 1), 'a/2.cbz': issue(1940, 2) });
  const ids = async () => (await app.json('/search.json?q=*:*')).docs.map(({ key }) => key);
  expect(await listed(app)).toEqual(['Owl #1|Owl|1', 'Owl #2|Owl|2']);
  const before = await ids();

  put(root, { 'b/1.cbz': issue(2016, 1), 'Owl (2016)/002.cbz': comic() });
  await rescan(app);
  expect(await listed(app)).toEqual([
    'Owl (1940) #1|Owl (1940)|1',
    'Owl (1940) #2|Owl (1940)|2',
    'Owl (2016) #1|Owl (2016)|1',
    'Owl 002|Owl (2016)|2',
  ]);
  expect(await ids()).toEqual(expect.arrayContaining(before));
});
