import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readBook } from '../../../src/upstream/folder/formats/read-book.js';
import { aggregator } from '../../support/aggregator.js';
import { tempDir } from '../../support/temp-dir.js';
import { inMemory } from './little-books.js';

export const LONG_AGO = new Date('2021-03-04T05:06:07Z');

/** The files get an old date, as if they had been lying there. */
export function put(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    utimesSync(path, LONG_AGO, LONG_AGO);
  }
  return root;
}

/** Text files called "Book 0" and so on. */
export function many(count, folder = '') {
  const names = Array.from({ length: count }, (_, at) => `${folder}Book ${at}.txt`);
  return Object.fromEntries(names.map((name) => [name, name]));
}

/** A server that has scanned a folder, "Books", of these files. */
export async function served(files, otherFeeds = []) {
  const root = put(join(tempDir(), 'books'), files);
  const app = await aggregator({ feeds: [{ name: 'Books', path: root }, ...otherFeeds] });
  await rescan(app);
  return { app, root };
}

export const rescan = (app) => app.post('/opds/refresh').expect(200);
export const statusOf = async (app) => (await app.json('/api/status')).sources[0];
export const titlesOf = async (app) => (await app.allTitles('/opds/all')).sort();

export const read = (name, content) => readBook(name, inMemory(content));
