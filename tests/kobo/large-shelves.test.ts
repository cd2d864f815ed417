import { expect, it } from 'vitest';
import { auth, household } from '../http/household/household.js';
import { reader } from '../shelves/reader.js';
import { writeConfig } from '../support/aggregator.js';
import { serverProcess } from '../support/command.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { tempDir } from '../support/temp-dir.js';
import { addKobo } from './add-kobo.js';

const EVERYTHING = { name: 'Everything', query: 'source:home' };

async function pages(books) {
  const { app } = await household({ Home: { books, pageSize: 500 } });
  await reader(app).shelf(EVERYTHING);
  const kobo = await addKobo(app);
  await kobo.connect();
  return kobo;
}

it('gives two Kobos 2,000 books, each once, through a lost answer, a kill and an outage', {
  timeout: 180_000,
}, async () => {
  const upstream = await mockCatalog({ books: 2000, pageSize: 500 });
  const config = writeConfig(tempDir(), {
    server: { auth },
    feeds: [{ name: 'Home', url: upstream.url }],
  });
  const start = () => serverProcess(['--config', config], { auth });
  let server = await start();
  await server.post('/opds/refresh').expect(200);
  await reader(server).shelf(EVERYTHING);
  const [first, second] = [await addKobo(server), await addKobo(server)];

  await first.connect();
  expect(await first.page()).toMatchObject({ items: { length: 100 }, hasMore: true });
  await first.page({ lose: true });
  await first.page();
  await first.page({ lose: true });
  const cutOff = first.page({ lose: true }).catch(() => {});
  await server.kill('SIGKILL');
  await cutOff;
  upstream.intercept((request) => Boolean(request.socket.destroy()));
  server = await start();
  await server.post('/opds/refresh').expect(502);

  const titles = upstream.books.map(({ title }) => title).sort();
  for (const [kobo, left] of [
    [first, 1800],
    [second, 2000],
  ]) {
    kobo.endpoint = `${server.origin}/kobo/${kobo.device.token}`;
    expect(await kobo.sync()).toEqual({ NewEntitlement: left, NewTag: 1 });
    expect(kobo.titles).toEqual(titles);
    expect(kobo.shelves).toEqual({ Everything: titles });
    expect(await kobo.sync()).toEqual({});
    expect(kobo.resent).toEqual([]);
  }
});

it('starts afresh on another server’s token, but not when it loses ours', async () => {
  const kobo = await pages(150);
  kobo.token = 'x'.repeat(6000);
  expect(await kobo.sync()).toEqual({ NewEntitlement: 150, NewTag: 1 });
  expect(kobo.token.length).toBeLessThan(40);
  await kobo.sync();
  kobo.token = undefined;
  expect(await kobo.sync()).toEqual({});
});

it('sends again all that a Kobo has dropped with a broken sync, except what it has downloaded', async () => {
  const kobo = await pages(250);
  await kobo.page();
  await kobo.page();
  const [[id, downloaded]] = kobo.books;
  await kobo.download(downloaded.metadata.Title);
  Object.assign(kobo, { books: new Map([[id, downloaded]]), token: undefined });
  expect(await kobo.sync()).toEqual({ NewEntitlement: 249, NewTag: 1 });
  expect(kobo.books.size).toBe(250);
});

it('ends each sync of a Kobo that takes the token only from the last page', async () => {
  const kobo = await pages(250);
  let requests = 0;
  for (let syncs = 0; syncs < 3; syncs++) {
    let page = { hasMore: true };
    while (page.hasMore && requests++ < 20) page = await kobo.page({ keepToken: true });
    kobo.token = page.token;
  }
  expect(requests).toBeLessThan(20);
  expect(kobo.shelves.Everything).toHaveLength(250);
});
