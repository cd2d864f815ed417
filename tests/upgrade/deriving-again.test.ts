// An upgrade is played by raising a version and changing its step, between a stop and a start.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { MINUTE } from '../../src/base/clock.js';
import { DERIVED_VERSIONS } from '../../src/base/derived-versions.js';
import { gate, soon } from '../poller/polling.js';
import { open } from '../store/open.js';
import { aggregator, crawled } from '../support/aggregator.js';
import { tempDir } from '../support/temp-dir.js';
import { epub } from '../upstream/folder/little-books.js';

const release = vi.hoisted(() => ({ parser: '', cleaner: '', beforeCards: undefined }));

vi.mock('../../src/upstream/profiles/read-feed.js', async (original) => {
  const { readFeed } = await original();
  const changed = (entry) => ({ ...entry, title: entry.title + release.parser });
  return {
    readFeed(raw) {
      const feed = readFeed(raw);
      return { ...feed, entries: feed.entries.map(changed) };
    },
  };
});
vi.mock('../../src/aggregate/metadata/clean-metadata.js', async (original) => {
  const module = await original();
  return {
    ...module,
    cleanMetadata(entry) {
      const metadata = module.cleanMetadata(entry);
      if (!release.cleaner) return metadata;
      // Nothing of the name stays, so only the old cards can tell which book this was.
      return {
        ...metadata,
        title: `${release.cleaner} ${entry.id}`,
        authors: ['Anonymous Scribe'],
      };
    },
  };
});
vi.mock('../../src/aggregate/library/cards/card-batch.js', async (original) => {
  const module = await original();
  const batchOf = async (...given) => {
    await release.beforeCards;
    return module.batchOf(...given);
  };
  return { ...module, batchOf };
});

function upgrade(steps, changes) {
  for (const step of steps) DERIVED_VERSIONS[step]++;
  Object.assign(release, changes);
  onTestFinished(() => {
    for (const step of steps) DERIVED_VERSIONS[step]--;
    Object.assign(release, { parser: '', cleaner: '', beforeCards: undefined });
  });
}

const BOOKS = 230;
const hits = async (app, q) => (await app.json(`/search.json?q=${q}`)).numFound;
const stateOf = async (app) => (await app.json('/api/status')).sources[0].state;

async function lasting(app) {
  const entries = await app.allEntries('/opds/new');
  return entries.map(({ id, links }) => [
    id,
    links.find(({ rel }) => /acquisition/.test(rel)).href,
  ]);
}

/** Stops the server, and reads its records. */
async function stored(app, prefix) {
  await app.close();
  const store = await open({ dir: app.dir });
  const keys = await store.keys(prefix);
  const values = await store.getMany(keys);
  await store.close();
  return { keys, values };
}

async function firstSeenDates(app) {
  return (await stored(app, 'ledger:')).values.flatMap((text) => JSON.parse(text).books);
}

it.each([
  ['parser', ['entries'], { parser: ' Revised' }, 'revised'],
  ['cleaner', ['cards'], { cleaner: 'Polished' }, 'polished'],
  [
    'parser and cleaner',
    ['entries', 'cards'],
    { parser: ' Revised', cleaner: 'Polished' },
    'polished',
  ],
])('shows what a new %s makes of every stored book', async (_, steps, changes, word) => {
  const { app } = await crawled({ books: BOOKS });
  const before = await lasting(app);
  const dates = await firstSeenDates(app);

  upgrade(steps, changes);
  const next = await app.restart();
  await soon(() => hits(next, word)).toBe(BOOKS);
  await soon(() => stateOf(next)).toBe('ok');
  expect(await lasting(next)).toEqual(before);
  expect(await firstSeenDates(next)).toEqual(dates);
  const { keys } = await stored(next, 'page:');
  const versions = keys.flatMap((key) => /:cards(\d+):/.exec(key)?.[1] ?? []);
  expect([...new Set(versions)]).toEqual([String(DERIVED_VERSIONS.cards)]);
});

it('serves the old cards while it makes new ones, also after a stop halfway', async () => {
  const { app, upstream } = await crawled({ books: BOOKS });
  await app.close();
  const asked = upstream.requests.length;
  const cards = gate();
  upgrade(['cards'], { cleaner: 'Polished', beforeCards: cards.passed });
  const next = await app.restart();
  expect([await hits(next, 'book'), await hits(next, 'polished')]).toEqual([BOOKS, 0]);
  const closing = next.close();
  cards.open();
  await closing;
  const last = await next.restart();
  await soon(() => hits(last, 'polished')).toBe(BOOKS);
  expect(upstream.requests).toHaveLength(asked);
});

it('serves the old entries while their source is down, and reads it when it is back', async () => {
  const { app, upstream } = await crawled({ books: BOOKS });
  await app.close();
  upstream.failFrom({ page: 3 });
  upgrade(['entries'], { parser: ' Revised' });
  const next = await app.restart();
  await soon(() => stateOf(next)).toBe('error');
  expect(await hits(next, 'book')).toBe(BOOKS);
  upstream.heal();
  await next.clock.advance(2 * MINUTE);
  await soon(() => hits(next, 'revised')).toBe(BOOKS);
  expect(await hits(next, 'book')).toBe(BOOKS);
});

it("reads a folder's files again", async () => {
  const path = tempDir();
  writeFileSync(join(path, 'emma.epub'), epub('Emma'));
  const app = await aggregator({ feeds: [{ name: 'Disk', path }] });
  await app.post('/opds/refresh').expect(200);
  const before = await lasting(app);
  const read = await stored(app, 'folder:');

  upgrade(['fileMetadata'], {});
  const next = await app.restart();
  await soon(() => next.logs.join()).toContain('Disk: crawled');
  await soon(() => stateOf(next)).toBe('ok');
  expect(await lasting(next)).toEqual(before);
  expect((await stored(next, 'folder:')).values).not.toEqual(read.values);
});
