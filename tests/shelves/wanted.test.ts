import { expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { loopbackServer } from '../support/loopback-server.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { described } from '../support/openapi.js';
import { until } from '../support/until.js';
import { BOOKS, reader } from './reader.js';

async function server(more = {}) {
  const upstream = await mockCatalog({ books: BOOKS });
  const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }], ...more });
  await app.post('/opds/refresh').expect(200);
  const list = (rows) => app.put('/api/wanted').send(`Title,Author,Shelf\n${rows}`).expect(200);
  const rows = async () =>
    (await app.json('/api/wanted')).books.map(({ title, available }) => `${title} ${available}`);
  return { ann: reader(app), upstream, list, rows };
}

it('holds what is wanted by hand or by a list, the last to join first', async () => {
  const { ann, list, rows } = await server();
  await ann.mark('Carrie', 'want');
  await ann.clock.advance(1000);
  await list('Emma,Jane Austen,to-read\nDune,Frank Herbert,to-read\nUbik,Philip K. Dick,to-read');
  await ann.clock.advance(1000);
  await ann.mark('Persuasion', 'want');
  await ann.mark('Dune', 'read');
  expect(await ann.allTitles('/opds/wanted')).toEqual(['Persuasion', 'Emma', 'Carrie']);
  expect(await rows()).toEqual(['Persuasion true', 'Carrie true', 'Emma true', 'Ubik false']);
  await list('Emma,Jane Austen,currently-reading');
  expect(await ann.allTitles('/opds/wanted')).toEqual(['Persuasion', 'Carrie']);
  expect(await ann.allTitles('/opds/reading')).toEqual(['Emma']);
  await ann.post('/api/wanted/undo').expect(200);
  expect(await ann.status('Emma')).toBe('want');
});

it('keeps a typed title through imports, and announces its arrival', async () => {
  const told = [];
  const hook = await loopbackServer(async (request, response) => {
    told.push((await request.toArray()).join(''));
    response.end();
  });
  const { ann, upstream, list, rows } = await server({ wanted: { webhook: hook.origin } });
  const type = (body, status = 201) => described(ann.post('/api/wanted/titles').send(body), status);
  expect(await type({ title: '0-441-01359-7' })).toMatchObject({ available: true });
  await type({ title: 'Ubik', author: 'Philip Dick' });
  await type({ title: 'ubik', author: 'Philip Dick' });
  const { id } = await type({ title: 'Unwritten' });
  expect((await type({ title: ' ' }, 400)).error).toBe('title must not be empty.');
  await list('Emma,Jane Austen,to-read');
  await described(ann.delete(`/api/wanted/titles/${id}`), 204);
  await ann.post('/api/wanted/undo').expect(200);
  expect(await rows()).toEqual(['Dune true', 'Ubik false']);

  await ann.clock.advance(1000);
  upstream.books.push({ title: 'Ubik', author: 'Dick, Philip K.' });
  await ann.post('/opds/refresh').expect(200);
  expect(await ann.allTitles('/opds/wanted')).toEqual(['Ubik', 'Dune']);
  await until(() => expect(told.join()).toContain('Ubik'));
  await ann.mark('Ubik', 'none');
  expect(await rows()).toEqual(['Dune true']);
});
