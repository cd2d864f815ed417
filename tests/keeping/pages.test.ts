import { expect, it } from 'vitest';
import { addSource, setUp } from '../settings/set-up.js';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { ACQUISITION, atom, EPUB, entry, link, staticSource } from '../support/static-source.js';
import { untilStatus } from './keeping.js';

const auth = { username: 'me', password: 'a secret' };
const kid = { name: 'kid', password: 'another secret', sources: ['shop'] };
const books = (...titles) => titles.map((title) => ({ title, author: 'Ann Author' }));

/** Home is down. Of its books one is kept, one is also in Shop, and one is out of reach. */
async function homeIsDown() {
  const home = await mockCatalog({ books: books('Kept', 'Away', 'Twice') });
  const shop = await mockCatalog({ books: books('Twice', 'Sold') });
  const feeds = [
    { name: 'Home', url: home.url },
    { name: 'Shop', url: shop.url },
  ];
  const app = await aggregator({ server: { auth }, users: [kid], feeds });
  await app.post('/opds/refresh').expect(200);
  const { entry, xml } = await app.feed('/opds/all');
  expect(xml).not.toContain('available=now');
  expect(await app.allTitles('/opds/all?available=now')).toHaveLength(4);
  const page = async (title) => (await app.get(entry(title).href('alternate')).expect(200)).text;
  expect(await page('Away')).not.toContain('is down');
  await app.bytes(entry('Kept').files[0].href);
  await home.stop();
  const failed = await app.get(entry('Away').files[0].href).accept('text/html').expect(502);
  await untilStatus(app, { kept: 1, reachable: false });
  return { app, home, entry, page, failed };
}

it('names a source that is down, and says what can still be had', async () => {
  const { app, entry, page, failed } = await homeIsDown();
  const down = '<bdi>Home</bdi> is down';
  expect((await app.get('/')).text).toContain(down);
  expect(await page('Away')).toMatch(/Home<\/bdi> is down.*can’t be downloaded right now/);
  for (const title of ['Kept', 'Twice'])
    expect(await page(title)).toMatch(/is down.*still download/);
  expect(await page('Sold')).not.toContain(down);
  expect((await app.get('/all')).text.match(/Not available now/g)).toHaveLength(1);
  expect((await app.get('/status')).text).toMatch(
    /Down<[\s\S]*1 book, \d+ kB[\s\S]*refused the connection/,
  );
  expect(failed.text).toContain(`href="${entry('Away').href('alternate')}">Go back`);
  const { text } = await app.get('/metrics');
  expect(text).toContain('opds_source_reachable{source="home"} 0');
  expect(text).toContain('opds_source_kept_books{source="home"} 1');

  const feed = await app.feed('/opds/all');
  expect(feed.entry('Away').files[0].title).toBe('EPUB, source is down');
  expect(feed.entry('Kept').files[0].title).toBeUndefined();
  const theirs = await app.anonymous.get('/').auth(kid.name, kid.password).expect(200);
  expect(theirs.text).not.toContain('is down');
});

it('filters lists and searches by what can be downloaded now', async () => {
  const { app, home, entry } = await homeIsDown();
  expect((await app.feed('/opds/all')).xml).toContain('/opds/all?available=now');
  const available = ['Kept', 'Sold', 'Twice'];
  for (const path of ['/opds/all?available=now', '/opds/search?q=author&available=now']) {
    expect((await app.allTitles(path)).sort()).toEqual(available);
  }
  expect((await app.json('/search.json?q=-available:now')).docs).toMatchObject([{ title: 'Away' }]);
  await app
    .put('/api/wanted')
    .type('text/csv')
    .send('Title,Author\nKept,Ann Author\nAway,Ann Author');
  expect(await app.allTitles('/opds/wanted?available=now')).toEqual(['Kept']);

  await home.restart();
  await app.bytes(entry('Twice').files[0].href);
  expect(await app.allTitles('/opds/all?available=now')).toHaveLength(4);
});

it("says on a source's form how much room a mirror would take", async () => {
  const sized = (_, at) =>
    entry(`Book ${at}`, link(ACQUISITION, `/${at}.epub`, EPUB, 'length="3000000"'));
  const upstream = await staticSource({
    '/opds': atom(Array.from({ length: 700 }, sized).join('')),
  });
  const app = await setUp();
  await addSource(app, { name: 'Home', url: upstream.url });
  expect((await app.get('/sources/home').expect(200)).text).toContain('would take about 2.1 GB');
});
