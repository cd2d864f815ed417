import { describe, expect, it } from 'vitest';
import { addSource, setUp } from '../settings/set-up.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { BOOKS, reader } from './reader.js';

async function library() {
  const app = reader(await setUp());
  await addSource(app, { name: 'Attic', url: (await mockCatalog({ books: BOOKS })).url });
  return app;
}

const sorted = async (app, id) => (await app.on(id)).sort();

describe('a saved query', () => {
  it.each([
    ['author:"=Jane Austen"', ['Emma', 'Persuasion']],
    ['author:"jane austen" -title:emma', ['Persuasion']],
    ['author:("=Jane Austen" OR king)', ['Carrie', 'Emma', 'Persuasion']],
    ['format:epub -author:"=Jane Austen"', ['Carrie', 'Dune']],
  ])('%s follows a renamed author, and the undoing of that', async (query, titles) => {
    const app = await library();
    const id = await app.shelf({ name: 'Followed', query });
    const rename = { kind: 'rename', field: 'author', from: 'Jane Austen', to: 'A "Lady"' };
    const { body } = await app.post('/api/corrections').send(rename).expect(201);
    expect(await sorted(app, id)).toEqual(titles);
    expect(await app.find('shelf:followed')).toEqual(titles);
    expect(await app.shelves()).toMatchObject([{ query, count: titles.length }]);
    await app.delete(`/api/corrections/${body.id}`).expect(204);
    expect(await sorted(app, id)).toEqual(titles);
  });

  it('follows a renamed source, and can still be changed', async () => {
    const app = await library();
    const id = await app.shelf({ name: 'Upstairs', query: 'source:attic author:king' });
    await app.patch('/api/sources/attic').send({ name: 'Loft' }).expect(200);
    await app.patch(`/api/shelves/${id}`).send({ name: 'Above' }).expect(200);
    expect(await app.on(id)).toEqual(['Carrie']);
  });

  it('follows a renamed shelf', async () => {
    const app = await library();
    const trip = await app.shelf({ name: 'Trip' }, 'Emma', 'Dune');
    const id = await app.shelf({ name: 'Left', query: 'shelf:trip -title:emma' });
    await app.patch(`/api/shelves/${trip}`).send({ name: 'The “big” trip' }).expect(200);
    expect(await app.on(id)).toEqual(['Dune']);
  });
});
