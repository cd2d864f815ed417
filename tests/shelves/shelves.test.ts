import { expect, it } from 'vitest';
import { household, OWNERS_TOKEN } from '../http/household/household.js';
import { crawled } from '../support/aggregator.js';
import { described } from '../support/openapi.js';
import { BOOKS, reader } from './reader.js';

async function alone(books = BOOKS) {
  const { app, upstream } = await crawled({ books });
  return { app, upstream, ann: reader(app) };
}

async function together(rules = {}, books = BOOKS) {
  const { app, kim } = await household({ Home: { books } }, rules);
  return { ann: reader(app), kim: reader(kim) };
}

it('makes one shelf of a form that is sent twice at once', async () => {
  const { ann } = await alone();
  await Promise.all([1, 2, 3].map(() => ann.post('/shelves').type('form').send({ name: 'Trip' })));
  expect(await ann.shelves()).toHaveLength(1);
});

it('lists a shelf last added first, in every format, and in the root', async () => {
  const { ann } = await alone();
  expect((await ann.feed('/opds')).titles).not.toContain('Shelves');
  const { id } = await described(ann.post('/api/shelves').send({ name: ' <b>Trip</b> & ' }), 201);
  await ann.shelve(id, 'Emma', 'Dune', 'Carrie', 'Emma');
  expect(await ann.open('/opds', 'Shelves', '<b>Trip</b> &')).toBe(`/opds/shelves/${id}`);
  expect(await ann.on(id)).toEqual(['Carrie', 'Dune', 'Emma']);
  await ann.unshelve(id, 'Dune');
  const { publications } = await ann.json(`/opds/v2/shelves/${id}`);
  expect(publications.map(({ metadata }) => metadata.title)).toEqual(['Carrie', 'Emma']);
  const { text } = await ann.get(`/shelves/${id}`).expect(200);
  expect(text).toMatch(/&lt;b&gt;Trip.*Carrie.*Emma/s);
  expect(text).not.toContain('<b>Trip');

  await described(ann.patch(`/api/shelves/${id}`).send({ name: 'Trip' }), 200);
  expect(await described(ann.get('/api/shelves'), 200)).toEqual({
    items: [{ id, name: 'Trip', shared: false, count: 2 }],
  });
  await described(ann.delete(`/api/shelves/${id}`), 204);
  await ann.get(`/opds/shelves/${id}`).expect(404);
});

it('fills a shelf from its query, the newest book first', async () => {
  const { app, ann, upstream } = await alone();
  const id = await ann.shelf({ name: 'Novels', query: 'subject:"=fiction" status:unread' });
  await ann.mark('Emma', 'read');
  await app.clock.advance(1000);
  upstream.books.push({ title: 'Villette', author: 'Charlotte Brontë', subjects: ['Fiction'] });
  await app.post('/opds/refresh').expect(200);
  expect(await ann.on(id)).toEqual(['Villette', 'Persuasion']);
  await ann.patch(`/api/shelves/${id}`).send({ name: 'Fiction' }).expect(200);
  expect(await ann.find('shelf:fiction author:austen')).toEqual(['Persuasion']);
});

it('empties a shelf whose query names one that has gone, and says why', async () => {
  const { ann } = await alone();
  const trip = await ann.shelf({ name: 'Long trip' }, 'Emma', 'Dune');
  const id = await ann.shelf({ name: 'Rest', query: '-shelf:"long trip" author:austen' });
  expect(await ann.on(id)).toEqual(['Persuasion']);
  await ann.delete(`/api/shelves/${trip}`).expect(204);
  expect(await ann.on(id)).toEqual([]);
  expect((await ann.get(`/shelves/${id}`)).text).toMatch(/no longer works.*is not a shelf/);
});

it('refuses a bad name, query, key or status, and names the cause', async () => {
  const { ann } = await alone();
  const trip = await ann.shelf({ name: 'Trip' }, 'Emma');
  const saved = await ann.shelf({ name: 'Saved', query: 'austen' });
  const emma = await ann.keyOf('Emma');
  const make = (body) => ann.post('/api/shelves').send(body);
  const change = (id, body) => ann.patch(`/api/shelves/${id}`).send(body);
  const refusals = [
    [400, 'name is required', () => make({})],
    [400, 'name must not be empty', () => make({ name: ' ' })],
    [400, 'name must be one line', () => make({ name: 'a\0b' })],
    [400, 'at most 100 characters', () => make({ name: 'x'.repeat(101) })],
    [409, 'another of your shelves', () => make({ name: 'TRIP' })],
    [400, 'colour is not a known field', () => make({ name: 'A', colour: 'red' })],
    [400, 'shared must be true or false', () => make({ name: 'A', shared: 'yes' })],
    [400, 'query must be text', () => make({ name: 'A', query: 7 })],
    [400, 'bracket is not closed', () => make({ name: 'A', query: 'title:(emma' })],
    [400, '"autor" is not a field', () => make({ name: 'A', query: 'autor:austen' })],
    [400, '"done" is not a status', () => make({ name: 'A', query: 'status:done' })],
    [400, '"Tour" is not a shelf', () => make({ name: 'A', query: 'shelf:Tour' })],
    [400, 'longer than 1000', () => make({ name: 'A', query: 'x'.repeat(1001) })],
    [400, 'can’t name a shelf', () => make({ name: 'A', query: 'shelf:Trip', shared: true })],
    [400, 'leads back', () => change(saved, { query: 'shelf:Saved' })],
    [409, 'has books on it', () => change(trip, { query: 'emma' })],
    [404, 'no such shelf', () => change('no%00ne', { name: 'B' })],
    [409, 'follows a query', () => ann.put(`/api/shelves/${saved}/books/${emma}`)],
    [404, 'book', () => ann.put(`/api/shelves/${trip}/books/live-0`)],
    [404, 'book', () => ann.delete(`/api/shelves/${trip}/books/a:b`)],
    [404, 'book', () => ann.get('/api/books/nothing/status')],
    [400, 'one of want', () => ann.put(`/api/books/${emma}/status`).send({ status: 'done' })],
  ];
  for (const [status, cause, request] of refusals) {
    expect((await described(request(), status)).error).toContain(cause);
  }
  expect((await ann.shelves()).map(({ name, count }) => `${name} ${count}`)).toEqual([
    'Saved 2',
    'Trip 1',
  ]);
});

it('shows a shared shelf to the others, read-only, and nothing that they may not see', async () => {
  const { ann, kim } = await together({ hide: 'subject:horror' });
  const own = await ann.shelf({ name: 'Private' }, 'Emma');
  const mixed = await ann.shelf({ name: 'Mixed', shared: true }, 'Emma', 'Carrie');
  const saved = await ann.shelf({ name: 'Saved', shared: true, query: 'king OR dune' });
  const pages = ['/opds', '/opds/v2', ''].flatMap((mount) =>
    ['', `/${mixed}`, `/${saved}`].map((below) => `${mount}/shelves${below}`),
  );
  const paths = [...pages, '/api/shelves', '/search.json?q=shelf:*', `/shelves/${saved}/settings`];
  const seen = () => Promise.all(paths.map(async (path) => String(await kim.bytes(path))));
  const before = await seen();
  expect(before.join()).not.toMatch(/Carrie|\bking\b|Private/i);
  expect((await kim.shelves()).map(({ count, sharedBy }) => [count, sharedBy])).toEqual([
    [1, 'ann'],
    [1, 'ann'],
  ]);

  // Byte for byte what Kim would see if the hidden book were on neither.
  await ann.unshelve(mixed, 'Carrie');
  await ann.patch(`/api/shelves/${saved}`).send({ query: 'dune' }).expect(200);
  expect(await seen()).toEqual(before);

  const [carrie, dune] = [await ann.keyOf('Carrie'), await ann.keyOf('Dune')];
  await kim.put(`/api/shelves/${mixed}/books/${dune}`).expect(403);
  await kim.delete(`/api/shelves/${mixed}`).expect(403);
  await kim.delete(`/api/shelves/${own}`).expect(404);
  await kim.get(`/opds/shelves/${own}`).expect(404);
  await kim.put(`/api/shelves/${await kim.shelf({ name: 'Mine' })}/books/${carrie}`).expect(404);
  await kim.get(`/api/books/${carrie}/status`).expect(404);
  await ann.patch(`/api/shelves/${mixed}`).send({ shared: false }).expect(200);
  await kim.get(`/opds/shelves/${mixed}`).expect(404);
});

it('lets a token of the file read shelves, and change none', async () => {
  const { ann } = await together();
  const id = await ann.shelf({ name: 'Trip' }, 'Emma');
  const prefix = `/k/${OWNERS_TOKEN}`;
  expect(await ann.allTitles(`${prefix}/opds/shelves/${id}`)).toEqual(['Emma']);
  await ann.anonymous.delete(`${prefix}/api/shelves/${id}`).expect(403);
  const { text } = await ann.anonymous.get(`${prefix}/book/${await ann.keyOf('Emma')}`);
  expect(text).not.toContain('method="post"');
});

it('keeps the others’ cached pages when one reader changes something', async () => {
  const { ann, kim } = await together();
  const hits = async () =>
    Number(/cache="responses",result="hit"\} (\d+)/.exec((await ann.get('/metrics')).text)?.[1]);
  for (let turn = 0; turn < 3; turn++) await kim.feed('/opds/all');
  const before = await hits();
  await ann.shelf({ name: 'Trip' }, 'Emma');
  await ann.mark('Dune', 'read');
  await kim.feed('/opds/all');
  expect(await hits()).toBe(before + 1);
});
