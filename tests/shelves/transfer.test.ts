import { expect, it } from 'vitest';
import { auth, device, household, md5, OWNERS_TOKEN } from '../http/household/household.js';
import { crawled } from '../support/aggregator.js';
import { described } from '../support/openapi.js';
import { until } from '../support/until.js';
import { BOOKS, reader } from './reader.js';

const MISERABLES = { title: 'Les Misérables', author: 'Victor Hugo' };
/** The same books under other ids and spellings, without Carrie. */
const ELSEWHERE = [
  { id: 'a', title: 'Dune: Deluxe Edition', author: 'F. Herbert', isbn: '0441013597' },
  { id: 'b', title: 'EMMA', author: 'Austen, Jane' },
  { id: 'c', title: 'Emma', author: 'Kaoru Mori' },
  { id: 'd', ...BOOKS[1] },
  { id: 'e', ...MISERABLES },
];

async function exported() {
  const { app } = await household({ Home: { books: [...BOOKS, MISERABLES] } });
  const ann = reader(app);
  await ann.shelf({ name: 'Trip', shared: true }, 'Emma', 'Carrie', 'Les Misérables', 'Dune');
  await ann.shelf({ name: 'Later', query: 'shelf:trip status:unread' });
  await ann.shelf({ name: 'At home', query: 'source:home' });
  const file = await app.bytes((await app.feed('/opds/all')).entry('Persuasion').files[0].href);
  const document = md5(file.subarray(0, 2048));
  await device(app, auth.username, OWNERS_TOKEN).push(document, 0.4).expect(200);
  await until(async () => expect(await ann.status('Persuasion')).toBe('reading'));
  await ann.mark('Les Misérables', 'read');
  await ann.mark('Carrie', 'want');
  await app.post('/api/wanted/titles').send({ title: 'Ubik' }).expect(201);
  return { ann, document, data: await described(app.get('/api/export'), 200) };
}

it('carries shelves, statuses and places to a server with other ids', async () => {
  const { document, data } = await exported();
  const { app, upstreams } = await household({ Attic: { books: ELSEWHERE } });
  const ann = reader(app);
  expect(await described(app.put('/api/import').send(data), 200)).toEqual({
    ...{ shelves: 2, books: 4, statuses: 1, places: 1 },
    missing: [{ title: 'Carrie', author: 'Stephen King' }],
    notes: [expect.stringMatching(/“At home” was left out.*"home" is not a source/)],
  });
  const [later, trip] = await ann.shelves();
  expect([later.count, trip.shared]).toEqual([2, true]);
  const entries = await app.allEntries(`/opds/shelves/${trip.id}`);
  expect(entries.map(({ title }) => title.toLowerCase())).toEqual([
    ...['dune: deluxe edition', 'les misérables', 'emma'],
  ]);
  expect(await ann.find('shelf:trip author:mori')).toEqual([]);
  expect((await app.feed('/opds/reading')).xml).toMatch(/Persuasion.*40% read/s);
  const { body } = await device(app, auth.username, OWNERS_TOKEN).pull(document);
  expect(body).toMatchObject({ percentage: 0.4, progress: '/body/p[3]' });
  expect((await app.json('/api/wanted')).books.map(({ title }) => title)).toEqual([
    'Ubik',
    'Carrie',
  ]);
  expect(upstreams.Attic.requests.filter(({ url }) => url.includes('/files/'))).toEqual([]);

  // A second import adds what has arrived, and overrules nothing that was done since.
  await app.clock.advance(1000);
  await ann.mark('Les Misérables', 'reading');
  upstreams.Attic.books.push(BOOKS[3]);
  await app.post('/opds/refresh').expect(200);
  await app.put('/api/import').send(data).expect(200);
  expect((await ann.shelves()).map(({ count }) => count)).toEqual([4, 4]);
  expect(await ann.status('Les Misérables')).toBe('reading');
});

it('reads the file however it was saved, and refuses any other before it changes a thing', async () => {
  const { data } = await exported();
  const { app } = await crawled({ books: ELSEWHERE });
  const text = JSON.stringify(data, undefined, 2)
    .replaceAll('\n', '\r\n')
    .replace(/(\d)T([\d:.]+)Z/, '$1 $2+0000');
  const upload = (body) =>
    app.put('/api/import').type('application/octet-stream').send(Buffer.from(body));
  const changed = (fields) => JSON.stringify({ ...data, ...fields });
  const shelves = Array.from({ length: 1001 }, (_, at) => ({ name: `Shelf ${at}` }));
  for (const [body, status, cause] of [
    ['', 400, 'not a file that Export made'],
    ['Title,Author\nEmma,Austen', 400, 'imported under Wanted'],
    [text.slice(0, -20), 400, 'not whole'],
    [Buffer.from(text, 'latin1'), 400, 'UTF-8'],
    [changed({ version: 2 }), 400, 'later release'],
    [changed({ books: [] }), 400, 'list of books lacks'],
    [changed({ statuses: [{ ...data.statuses[0], at: 'today' }] }), 400, 'statuses.at must be'],
    [changed({ shelves }), 409, '1,000 shelves'],
    [Buffer.alloc(16 * 2 ** 20 + 1, ' '), 413, '16 MiB'],
  ]) {
    expect((await described(upload(body), status)).error).toContain(cause);
  }
  expect(await reader(app).shelves()).toEqual([]);
  for (const encoding of ['utf8', 'utf16le']) {
    const { body } = await upload(Buffer.from(`\uFEFF${text}`, encoding)).expect(200);
    expect(body).toMatchObject({
      shelves: 3,
      books: 4,
      notes: [expect.stringContaining('no login')],
    });
  }
  expect(await reader(app).status('Persuasion')).toBe('reading');
});
