import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { epubOf } from '../../src/demo/epub.js';
import { aggregator } from '../support/aggregator.js';
import { tempDir } from '../support/temp-dir.js';

export const auth = { username: 'ann', password: 'the owner’s password' };

export const epub = (title, more = {}) =>
  Buffer.from(
    epubOf({ title, author: 'Jane Austen', language: 'en', year: 1815, description: '', ...more }),
  );

/** A server over a folder with these files, by name. */
export async function withFiles(files, settings = {}) {
  const path = tempDir();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(path, name), bytes);
  const app = await aggregator({ server: { auth }, feeds: [{ name: 'Books', path }], ...settings });
  await app.post('/opds/refresh').expect(200);
  return { app, path };
}

export async function keyOf(app, title) {
  return (await app.json('/search.json?q=*:*')).docs.find((doc) => doc.title === title).key;
}

export const jobsOf = async (app) => (await app.json('/api/jobs')).items;
