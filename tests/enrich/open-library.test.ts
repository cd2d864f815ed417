import { describe, expect, it } from 'vitest';
import { MINUTE, SECOND } from '../../src/base/clock.js';
import { aggregator } from '../support/aggregator.js';
import { fakeClock } from '../support/fake-clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { mockOpenLibrary } from '../support/open-library.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';

const IMAGE = 'http://opds-spec.org/image';
const soon = (read) => expect.poll(read, { timeout: 20_000, interval: 10 });

const bare = (title, author, more = {}) => ({ title, author, cover: false, ...more });
const BOOKS = [
  bare('Dune', 'Frank Herbert', { isbn: '0441013597' }),
  bare('Emma', 'Jane Austen', { isbn: '9780141439587', description: 'Our own words.' }),
  bare('Fantastic Mr Fox', 'David Wood'),
  bare('The Lake', 'Ann Writer'),
  bare('Poems', undefined),
  { title: 'Whole', author: 'Al Right', description: 'All there.', subjects: ['X'], year: 1999 },
];
const WORKS = [
  {
    ...{ title: 'Dune', author_name: ['Frank Herbert'], isbn: ['9780441013593'], cover_i: 11 },
    first_publish_year: 1965,
    subject: ['Ecology', 'ECOLOGY', 'award:hugo_award=1966', 'Accessible book'],
    description:
      'A **desert** [planet](https://example.org), Arrakis.\r\n\r\n----------\r\nSee also',
  },
  { title: 'Emma', isbn: ['9780141439587'], description: 'Their words.', first_publish_year: 1815 },
  {
    title: 'Fantastic Mr Fox',
    author_name: ['Roald Dahl'],
    description: 'The novel.',
    cover_i: 12,
  },
  { title: 'Fantastic Mr. Fox', author_name: ['Wood, David'], description: 'The play.' },
  { title: 'The Lake', author_name: ['Bob Writer'], description: 'A namesake.', cover_i: 13 },
  { title: 'The Lake House', author_name: ['Ann Writer'], description: 'Another.', cover_i: 14 },
];

async function library({ server, storage } = {}) {
  const clock = fakeClock();
  const openLibrary = await mockOpenLibrary(WORKS, clock);
  const feeds = [{ name: 'Home', url: (await mockCatalog({ books: BOOKS })).url }];
  const settings = { server, storage, feeds, open_library: openLibrary.settings };
  const app = await aggregator(settings, { clock });
  await app.post('/opds/refresh').expect(200);
  return { app, openLibrary, settings, clock };
}

const statusOf = async (app) => (await app.json('/api/status')).openLibrary;

/** Lets time pass, a little at a time, until nothing is left to ask. */
function settled(...apps) {
  return soon(async () => {
    await apps[0].clock.advance(100);
    const statuses = await Promise.all(apps.map(statusOf));
    return statuses.every(({ state }) => state === 'ok');
  }).toBe(true);
}

it("fills a listed book's gaps, and neither a namesake's nor what the source has", async () => {
  const { app, openLibrary } = await library({ server: { contact: 'me@example.org' } });
  expect(openLibrary.requests).toEqual([]);
  await app.feed('/opds/all');
  await settled(app);

  const { entry } = await app.feed('/opds/all');
  expect(entry('Dune').description).toMatch(/^A desert planet, Arrakis\.\n\nFrom/);
  expect(entry('Emma').description).toMatch(/^Our own words/);
  expect(entry('Fantastic Mr Fox').description).toMatch(/^The play/);
  expect(entry('The Lake').description).toBe('From: Home');
  expect(entry('The Lake').href(IMAGE)).toBeUndefined();
  expect(openLibrary.searches.map(({ query }) => query.get('q') ?? query.get('title'))).toEqual([
    'isbn:(9780441013593 OR 9780141439587)',
    'Fantastic Mr Fox',
    'The Lake',
  ]);
  expect(openLibrary.searches[0].agent).toContain('me@example.org');
  expect(await statusOf(app)).toMatchObject({ found: 3, missed: 1, waiting: 0, error: null });
  expect((await app.get('/metrics')).text).toContain('opds_open_library_books{state="found"} 3');

  const cover = entry('Dune').href(IMAGE);
  expect(openLibrary.requests).toHaveLength(3);
  expect(cover).toMatch(/^\/opds\/cover\//);
  expect(await app.bytes(cover)).toEqual(openLibrary.cover);
  expect(openLibrary.requests.at(-1).url).toBe('/b/id/11-L.jpg?default=false');

  await soon(async () => (await app.json('/search.json?q=arrakis')).docs).toMatchObject([
    { title: 'Dune', subject: ['Ecology'], first_publish_year: 1965 },
  ]);
  const [{ key }] = (await app.json('/search.json?q=dune')).docs;
  expect((await app.get(`/book/${key}`)).text).toContain('Open Library');
  expect(JSON.stringify(await app.json(`/opds/v2/book/${key}`))).toContain('Arrakis');
});

it('asks nothing again after a restart, and shows nothing once it is off', async () => {
  const { app, openLibrary, settings } = await library();
  await app.feed('/opds/all');
  await settled(app);
  const again = await app.restart();
  const described = async () => (await again.feed('/opds/all')).entry('Dune').description;
  expect(await described()).toContain('Arrakis');
  await soon(() => again.allTitles('/opds/search?q=arrakis')).toEqual(['Dune']);
  await settled(again);

  await again.reload({ ...settings, open_library: undefined });
  expect(await described()).toBe('From: Home');
  await soon(() => again.allTitles('/opds/search?q=arrakis')).toEqual([]);
  expect(await statusOf(again)).toBeUndefined();
  expect(openLibrary.requests).toHaveLength(3);
});

it('asks nothing while it is off', async () => {
  const { app, openLibrary, settings } = await library();
  const off = await app.restart({
    ...settings,
    open_library: { ...openLibrary.settings, enabled: false },
  });
  await off.feed('/opds/all');
  await off.clock.advance(MINUTE);
  await off.close();
  expect(openLibrary.requests).toEqual([]);
});

it('backs off after a 429, also across a restart, and keeps no reader waiting', async () => {
  const { app, openLibrary, clock } = await library();
  openLibrary.failWith(429);
  await app.feed('/opds/all');
  await soon(() => statusOf(app)).toMatchObject({ state: 'error', waiting: 4 });
  const again = await app.restart();
  await again.feed('/opds/all');
  await soon(() => statusOf(again)).toMatchObject({ error: expect.stringContaining('429') });
  await clock.advance(MINUTE);
  await soon(async () => Date.parse((await statusOf(again)).nextTry) - clock.now()).toBe(
    2 * MINUTE,
  );
  expect(openLibrary.searches).toHaveLength(2);

  openLibrary.failWith(undefined);
  await clock.advance(2 * MINUTE);
  await settled(again);
  expect(await statusOf(again)).toMatchObject({ found: 3, missed: 1 });
});

it.each([
  ['title', /Fantastic/, { found: 2, missed: 2 }],
  ['ISBN', /9780441013593/, { found: 3, missed: 1 }],
])('looks up the books behind a %s on which it always fails', async (_, query, answers) => {
  const { app, openLibrary, clock } = await library();
  openLibrary.failWith(500, query);
  await app.feed('/opds/all');
  await soon(async () => {
    await clock.advance(MINUTE);
    return statusOf(app);
  }).toMatchObject({ ...answers, state: 'ok' });
});

describe.skipIf(lacksPostgres())('two replicas', () => {
  const cluster = postgresCluster();

  it('ask once between them, a second apart, and both show the answers', async () => {
    const storage = { url: await cluster.freshDatabase() };
    const { app, openLibrary, settings, clock } = await library({ storage });
    const other = await aggregator(settings, { clock });
    await Promise.all([app.feed('/opds/all'), other.feed('/opds/all')]);
    await settled(app, other);
    const times = openLibrary.searches.map(({ at }) => at);
    expect(times).toHaveLength(3);
    expect(Math.min(times[1] - times[0], times[2] - times[1])).toBeGreaterThanOrEqual(SECOND);
    for (const replica of [app, other]) {
      await soon(() => replica.allTitles('/opds/search?q=arrakis')).toEqual(['Dune']);
    }
  });
});
