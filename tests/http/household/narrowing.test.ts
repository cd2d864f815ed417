import { json } from 'node:stream/consumers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { aggregator } from '../../support/aggregator.js';
import { loopbackServer } from '../../support/loopback-server.js';
import { mockCatalog } from '../../support/mock-catalog.js';
import { atom, book, folder, staticSource } from '../../support/static-source.js';
import { until } from '../../support/until.js';
import { household, KIM, loggedIn, OWNERS_TOKEN } from './household.js';

const EMMA = { title: 'Emma', author: 'Jane Austen' };
const CARRIE = { title: 'Carrie', author: 'Stephen King', subjects: ['Horror'] };
const NO_HORROR = { hide: 'subject:horror' };
const LIVE = { poll_depth: 0 };

const fileOf = async (reader, path, title) => (await reader.feed(path)).entry(title).files[0].href;

it('applies a reload at once, to cached pages and open links', async () => {
  const { app, kim, settingsWith } = await household({
    Home: { books: [EMMA, CARRIE] },
    Attic: { books: [{ title: 'Diary' }] },
  });
  await kim.put('/api/wanted').send('Title,Author\nCarrie,Stephen King\n').expect(200);
  const look = async () => ({
    all: await kim.allTitles('/opds/all'),
    tree: await kim.allTitles('/opds/source/home/all'),
    wanted: await kim.allTitles('/opds/wanted'),
    links: await Promise.all(links.map(async (href) => (await kim.get(href)).status)),
  });
  const links = [
    await fileOf(kim, '/opds/all', 'Carrie'),
    await fileOf(kim, '/opds/source/home/all', 'Carrie'),
    await fileOf(kim, '/opds/source/attic/all', 'Diary'),
    await fileOf(kim, '/opds/source/home/all', 'Emma'),
  ];
  const before = await look();
  expect(before).toMatchObject({ wanted: ['Carrie'], links: [200, 200, 200, 200] });

  await app.reload(settingsWith({ ...NO_HORROR, sources: ['home'] }));
  expect(await look()).toEqual({
    all: ['Emma'],
    tree: ['Emma'],
    wanted: [],
    links: [404, 404, 404, 200],
  });
  await app.reload(settingsWith({}));
  expect(await look()).toEqual(before);
  await app.reload({ ...settingsWith({}), users: [] });
  await kim.get('/opds/all').expect(401);
});

it("keeps the status, the metrics and refreshing to the owner, and the first two to the owner's tokens", async () => {
  const { app, kim } = await household({ Home: {} });
  for (const path of ['/status', '/api/status', '/metrics']) {
    await kim.get(path).expect(403);
    await app.anonymous.get(`/k/${KIM.tokens[0]}${path}`).expect(403);
    await app.anonymous.get(`/k/${OWNERS_TOKEN}${path}`).expect(200);
  }
  await kim.post('/opds/refresh').expect(403);
  expect((await kim.get('/')).text).not.toContain('/status');
});

describe("a source's own tree", () => {
  const books = Array.from({ length: 700 }, (_, at) => ({
    title: `Book ${at}`,
    subjects: [at % 3 === 0 || (at > 100 && at < 260) ? 'Horror' : 'Tales'],
  }));
  const visible = books.filter(({ subjects }) => subjects[0] === 'Tales').map(({ title }) => title);

  it.each([
    ['crawled', {}],
    ['live', LIVE],
    ['half crawled', { max_paginate: 3 }],
  ])('is paged as if the hidden books had never been there (%s)', async (_, feed) => {
    const { kim } = await household({ Home: { books, feed } }, NO_HORROR);
    const { titles } = await kim.feed('/opds/source/home/all?offset=200&limit=4');
    expect(titles.slice(0, 2)).toEqual(visible.slice(200, 202));
    expect(await kim.allTitles('/opds/source/home/all')).toEqual(visible);
    expect([undefined, visible.length]).toContain((await kim.feed('/opds/source/home/all')).total);
    expect((await kim.feed('/opds/source/home/all?offset=9999')).titles).toEqual([]);
  });

  it('has no crawled folder that holds only hidden books, however deep they lie', async () => {
    const horror = (title) => book(title, `/${title}.epub`, '<category term="Horror"/>');
    const upstream = await staticSource({
      '/opds': atom(folder('Mixed', '/opds/mixed') + folder('Locked', '/opds/locked')),
      '/opds/mixed': atom(
        ['It', 'Us', 'Cujo'].map(horror).join('') + book('Emma') + folder('Ring', '/opds/ring'),
      ),
      '/opds/locked': atom(folder('Carrie', '/opds/carrie') + folder('Again', '/opds/locked')),
      '/opds/ring': atom(horror('Ring')),
      '/opds/carrie': atom(horror('Carrie')),
    });
    const { app, kim } = await household({ Files: { upstream } }, NO_HORROR);
    expect(await kim.allTitles('/opds/source/files/')).toEqual(['Mixed']);
    expect(await kim.allTitles('/opds/source/files/mixed')).toEqual(['Emma']);
    await kim.get(await app.open('/opds', 'Files', 'Locked', 'Carrie')).expect(404);
  });

  it("lets a reader's own links to uncrawled books outlive a restart, but not a new query", async () => {
    const { app, kim, settingsWith } = await household(
      { Shop: { books: [EMMA, CARRIE], feed: LIVE } },
      NO_HORROR,
    );
    const own = await fileOf(kim, '/opds/source/shop/all', 'Emma');
    const [ownersEmma, ownersCarrie] = await Promise.all(
      ['Emma', 'Carrie'].map((title) => fileOf(app, '/opds/source/shop/all', title)),
    );
    await kim.get(ownersEmma).expect(200);
    await kim.get(ownersCarrie).expect(404);

    const again = await app.restart();
    await until(() => again.anonymous.get('/readyz').expect(200));
    const kimAgain = loggedIn(again, KIM);
    await kimAgain.get(own).expect(200);
    await again.get(own).expect(200);
    await kimAgain.get(ownersCarrie).expect(404);
    await kimAgain.get(ownersCarrie.replace(/(?=\/[^/]+$)/, /~[^/]+/.exec(own)[0])).expect(404);
    await again.reload(settingsWith({ hide: 'author:austen' }));
    await kimAgain.get(own).expect(404);
  });
});

describe('reading lists', () => {
  it('are one for each reader, and the webhook says whose book has come', async () => {
    const told = [];
    const receiver = await loopbackServer(async (request, response) => {
      told.push(await json(request));
      response.writeHead(204).end();
    });
    const wanted = { webhook: receiver.origin };
    const { app, kim, upstreams } = await household({ Home: {} }, NO_HORROR, { wanted });
    await app.put('/api/wanted').send('Title,Author\nCarrie,Stephen King\n').expect(200);
    await kim.put('/api/wanted').send('Title,Author\nEmma,Austen\nCarrie,King\n').expect(200);
    await app.anonymous.put(`/k/${KIM.tokens[0]}/api/wanted`).send('Title\nX\n').expect(403);
    upstreams.Home.books.push(EMMA, CARRIE);
    await app.post('/opds/refresh').expect(200);

    expect(await app.allTitles('/opds/wanted')).toEqual(['Carrie']);
    expect(await kim.allTitles('/opds/wanted')).toEqual(['Emma']);
    await until(() =>
      expect(told.map(({ user, text }) => [user, text]).sort()).toEqual([
        ['ann', 'Now available for ann: Carrie by Stephen King'],
        ['kim', 'Now available for kim: Emma by Jane Austen'],
      ]),
    );
  });

  it('leave the list from before there were users to the owner', async () => {
    const { app, settingsWith } = await household({ Home: { books: [EMMA] } }, {}, { users: [] });
    await app.put('/api/wanted').send('Title,Author\nEmma,Austen\n').expect(200);
    const again = await app.restart({ ...settingsWith({}), users: [KIM] });
    expect(await again.allTitles('/opds/wanted')).toEqual(['Emma']);
    expect(await loggedIn(again, KIM).json('/api/wanted')).toEqual({ books: [] });
  });
});

it('gives a restricted reader the shelves and hits of a server that has only their books', {
  timeout: 300_000,
}, async () => {
  const TITLES = ['Emma', 'Emmanuel', 'Dune', 'Dune Messiah', 'The Hobbit', 'Hobit', 'Carrie'];
  const copy = fc.record(
    {
      title: fc.constantFrom(...TITLES),
      author: fc.constantFrom('Ann Lee', 'Bo Ek'),
      series: fc.constantFrom('Saga', 'Cycle'),
      subjects: fc.subarray(['Tales', 'Sea']),
      formats: fc.subarray(['epub', 'pdf'], { minLength: 1 }),
    },
    { requiredKeys: ['title', 'author'] },
  );
  const shelf = fc.uniqueArray(copy, {
    minLength: 2,
    maxLength: 8,
    selector: ({ title, author }) => title + author,
  });
  const hidings = [
    [undefined, () => false],
    ['author:ek', ({ author }) => author === 'Bo Ek'],
    ['title:emma OR title:hobbit', ({ title }) => ['Emma', 'The Hobbit'].includes(title)],
    ['-title:dune', ({ title }) => !title.includes('Dune')],
  ];
  const paths = [
    '/all',
    '/authors',
    '/series',
    '/subjects',
    ...['emma', 'emm', 'hobit', 'hobbit', 'dune lee', 'series:saga'].map((q) => `/search?q=${q}`),
  ];
  const seen = async (reader, path) =>
    (await reader.allEntries(`/opds${path}`))
      .map(({ title, author, description, files }) =>
        [title, author, description, files.map(({ type }) => type)].join(),
      )
      .sort();

  const cases = fc.tuple(
    fc.tuple(shelf, shelf, shelf),
    fc.subarray([0, 1, 2], { minLength: 1 }),
    fc.constantFrom(...hidings),
  );
  for (const [shelves, allowed, [hide, isHidden]] of fc.sample(cases, { seed: 15, numRuns: 12 })) {
    const catalogs = Object.fromEntries(shelves.map((books, at) => [`s${at}`, { books }]));
    const { app, kim } = await household(catalogs, {
      sources: allowed.map((at) => `s${at}`),
      hide,
    });
    const feeds = [];
    for (const at of allowed) {
      const { url } = await mockCatalog({ books: shelves[at].filter((book) => !isHidden(book)) });
      feeds.push({ name: `s${at}`, url });
    }
    const twin = await aggregator({ feeds });
    await twin.post('/opds/refresh').expect(200);
    for (const path of paths) {
      await app.get(`/opds${path}`);
      expect(await seen(kim, path), JSON.stringify({ path, shelves, allowed, hide })).toEqual(
        await seen(twin, path),
      );
    }
    await Promise.all([app.close(), twin.close()]);
  }
});
