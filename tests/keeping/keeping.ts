import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { until } from '../support/until.js';

export const IMAGE = 'http://opds-spec.org/image';

export const statusOf = async (app) => (await app.json('/api/status')).sources[0];

export const untilStatus = (app, expected) =>
  until(async () => expect(await statusOf(app)).toMatchObject(expected));

/** The names in `keep_dir` that match. */
export function onDisk(app, pattern = /^file-.*(cached|pinned)$/) {
  const dir = join(app.dir, 'kept');
  return existsSync(dir) ? readdirSync(dir).filter((name) => pattern.test(name)) : [];
}

export const asked = (upstream, folder = '/files/') =>
  upstream.requests.filter(({ url }) => url.startsWith(folder));

/** A server that has crawled one mock catalog, "Home", with each book's links by its number. */
export async function keeping({ keep = 'used', storage, books = 3, prepare } = {}) {
  const upstream = await mockCatalog({ books });
  prepare?.(upstream);
  const settings = { storage, feeds: [{ name: 'Home', url: upstream.url, keep }] };
  const app = await aggregator(settings);
  await untilStatus(app, { state: 'ok' });
  const { entry } = await app.feed('/opds/all');
  const listed = upstream.books.map((book) => ({
    title: book.title,
    href: entry(book.title).files[0].href,
    cover: entry(book.title).href(IMAGE),
    bytes: upstream.fileOf(book),
  }));
  const at = (level) => ({ ...settings, feeds: [{ ...settings.feeds[0], keep: level }] });
  return { app, upstream, settings, at, books: listed };
}

/** Loads all of a page's covers, the lazy ones too. A placeholder is 80 pixels wide. */
export const coverWidths = (page) =>
  page.locator('.cover img:first-of-type').evaluateAll((images) =>
    Promise.all(
      images.map((image) =>
        Object.assign(image, { loading: 'eager' })
          .decode()
          .then(() => image.naturalWidth),
      ),
    ),
  );
