import { expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { until } from '../support/until.js';
import { BOOKS, reader } from './reader.js';

const FINDS = [
  { title: 'Moby Dick', author: 'Herman Melville' },
  { title: 'Typee', author: 'Herman Melville' },
];

async function server() {
  const [home, far] = [await mockCatalog({ books: BOOKS }), await mockCatalog({ books: FINDS })];
  const feeds = [
    { name: 'Home', url: home.url },
    { name: 'Far', url: far.url, poll_depth: 0 },
  ];
  const app = await aggregator({ feeds });
  await app.post('/opds/refresh').expect(200);
  const kept = async () => (await app.json('/api/status')).sources.map(({ kept }) => kept);
  return { ann: reader(app), home, far, kept };
}

it('fetches ahead what is shelved or wanted by hand, and nothing of a list or a query', async () => {
  const { ann, home, kept } = await server();
  await ann.put('/api/wanted').send('Title,Author\nCarrie,Stephen King').expect(200);
  await ann.shelf({ name: 'All', query: 'format:epub' });
  const id = await ann.shelf({ name: 'Trip' }, 'Emma');
  await ann.mark('Dune', 'want');
  await until(async () => expect(await kept()).toEqual([2, 0]));

  home.books.length = 0;
  home.books.push({ title: 'Ubik', author: 'Philip K. Dick' });
  await ann.post('/opds/refresh').expect(200);
  expect(await ann.allTitles('/opds/all')).toEqual(['Dune', 'Emma', 'Ubik']);
  const [{ files }] = await ann.allEntries(`/opds/shelves/${id}`);
  expect(await ann.bytes(files[0].href)).toEqual(home.fileOf(BOOKS[0]));
  await ann.delete(`/api/shelves/${id}`).expect(204);
  await ann.mark('Dune', 'read');
  expect(await ann.allTitles('/opds/all')).toEqual(['Ubik']);
});

it('takes a find into the library for as long as it is shelved or has a status', async () => {
  const { ann, kept } = await server();
  const [moby, typee] = (await ann.json('/search.json?q=melville&live=true&sort=title+asc')).docs;
  const [trip, sea] = [await ann.shelf({ name: 'Trip' }), await ann.shelf({ name: 'Sea' })];
  await ann.get(`/api/books/${moby.key}/status`).expect(200, { status: 'none' });
  for (const id of [trip, sea]) await ann.put(`/api/shelves/${id}/books/${moby.key}`).expect(204);
  await ann.put(`/api/books/${typee.key}/status`).send({ status: 'read' }).expect(200);
  await until(async () => expect(await kept()).toEqual([0, 1]));

  const later = reader(await ann.restart());
  expect(await later.find('melville')).toEqual(['Moby Dick', 'Typee']);
  await later.get(`/api/books/${typee.key}/status`).expect(200, { status: 'read' });
  await later.unshelve(trip, 'Moby Dick');
  expect(await later.on(sea)).toEqual(['Moby Dick']);
  await later.delete(`/api/shelves/${sea}/books/${moby.key}`).expect(204);
  await later.mark('Typee', 'none');
  expect(await later.find('melville')).toEqual([]);
});
