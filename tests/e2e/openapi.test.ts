import { describe, expect, it, vi } from 'vitest';
import { VERSION } from '../../src/base/version.js';
import { aggregator, crawled } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { allOperations, described, spec } from '../support/openapi.js';

const auth = { username: 'reader', password: 'open sesame' };
const TOKEN = 'kobo-0123456789';
const EMMA = {
  title: 'Emma',
  author: 'Jane Austen',
  isbn: '9780141439587',
  language: 'en',
  series: { name: 'Novels', position: 4 },
  subjects: ['Fiction'],
};

/** Torznab's routes are reached by its own links, and a household's by its own ids, in their own tests. */
const operations = allOperations.filter(({ tags }) => !/Torznab|Household/.test(String(tags)));

function queriesOf({ name, example, schema }) {
  const values = (schema.items ?? schema).enum ?? [example ?? schema.default ?? []].flat();
  return values.map((value) => ({ [name]: value }));
}

const library = () => crawled({ server: { auth, tokens: [TOKEN] }, books: [EMMA] });

describe('docs/openapi.yaml', () => {
  it("has the package's version", () => {
    expect(spec.info.version).toBe(VERSION);
  });

  it.each(operations)('describes $method $path, and who may call it', async (operation) => {
    const { app } = await library();
    const { method, url, security, success, body } = operation;
    const anonymous = () => app.anonymous[method](url).send(body);
    if (url === '/api/wanted/undo') await app.put('/api/wanted').send('Title\nEmma').expect(200);
    const tokenStatus = security.length === 1 ? 403 : success;

    await described(app[method](url).send(body), success);
    await described(anonymous(), security.length === 0 ? success : 401);
    await described(anonymous().auth(TOKEN, { type: 'bearer' }), tokenStatus);
    await described(anonymous().set('x-api-key', TOKEN), tokenStatus);
    await described(anonymous().query({ apikey: TOKEN }), tokenStatus);
  });

  it('describes the answer to too many wrong logins', async () => {
    const { app } = await library();
    for (let guess = 0; guess < 10; guess++) await app.anonymous.get('/opds').auth('a', `${guess}`);
    for (const { method, url } of operations.filter(({ security }) => security.length > 0)) {
      await described(app.anonymous[method](url).auth('a', 'b'), 429);
    }
  });

  it("takes every parameter's example, default and choices", async () => {
    const { app } = await library();
    for (const { method, url, parameters } of operations) {
      for (const query of parameters.flatMap(queriesOf)) {
        await described(app[method](url).query(query), 200);
      }
    }
  });

  it("takes every body's example", async () => {
    const { app } = await library();
    for (const { method, url, requestBody, success } of operations) {
      for (const [type, { example }] of Object.entries(requestBody?.content ?? {})) {
        await described(app[method](url).type(type).send(example), success);
      }
    }
  });

  it('describes hits with their fields, facets and missing sources', async () => {
    const [home, down] = [await mockCatalog({ books: [EMMA] }), await mockCatalog()];
    await down.stop();
    const feeds = Object.entries({ home, down }).map(([name, { url }]) => ({ name, url }));
    const app = await aggregator({ feeds });
    await app.post('/opds/refresh/home').expect(200);
    const query = { q: 'emma', fl: '*,score', 'facet.field': 'format', live: true };

    expect(await described(app.get('/search.json').query(query), 200)).toMatchObject({
      docs: [{ series: 'Novels', score: expect.any(Number) }],
      facet_counts: { facet_fields: { format: ['epub', 1] } },
      missing: [{ source: 'down' }],
    });
    const { responseHeader } = await described(app.get('/solr/books/select').query(query), 200);
    expect(responseHeader.partialResults).toBe(true);
  });

  it('describes refused input', async () => {
    const { app } = await library();
    await described(app.get('/search.json?rows=many'), 400);
    await described(app.get('/solr/books/select?sort=colour'), 400);
    await described(app.post('/solr/books/select').type('json').send('{'), 400);
    await described(app.post('/solr/books/select').send(`q=${'a'.repeat(64 * 1024)}`), 413);
    await described(app.put('/api/wanted').send('Colour\nRed\n'), 400);
    await described(app.put('/api/wanted').send('a'.repeat(16 * 2 ** 20 + 1)), 413);
    await described(app.post('/opds/refresh/unknown'), 404);
  });

  it('describes a stored place, and what the sync refuses', async () => {
    const { app } = await library();
    const { url, body } = operations.find(({ operationId }) => operationId === 'putPlace');
    await described(app.put(url).send({ ...body, device_id: 'K1' }), 200);
    expect(await described(app.get(`${url}/${body.document}`), 200)).toMatchObject(body);
    await described(app.put(url).send({ ...body, percentage: 2 }), 403);
    await described(app.put(url).send({ ...body, progress: 'x'.repeat(2 ** 14) }), 413);
    await described(app.post('/kosync/users/create').send({ username: 'a', password: 'b' }), 402);
  });

  it("describes the way from Torznab's search to a file", async () => {
    const { app } = await library();
    const get = (url) => app.anonymous.get(url.replace(app.origin, '')).responseType('blob');
    expect(String(await described(get('/torznab/api?t=search'), 200))).toContain('<error');
    const items = await described(get(`/torznab/api?t=book&title=emma&apikey=${TOKEN}`), 200);
    const torrent = await described(
      get(/enclosure url="([^"]+)/.exec(items)[1].replace(`/k/${TOKEN}`, '')).set(
        'x-api-key',
        TOKEN,
      ),
      200,
    );
    const [seed] = /http:[!-~]+\.epub/.exec(torrent);
    await described(get(seed), 200);
    await described(get(seed).set('range', 'bytes=0-3'), 206);
    await described(get(seed.replace('/home/', '/away/')), 404);
  });

  it('describes a crawl that fails, and one that is under way', async () => {
    const { app, upstream } = await library();
    const source = async () => (await described(app.get('/api/status'), 200)).sources[0];

    upstream.failFrom({ page: 1, status: 403 });
    await described(app.post('/opds/refresh'), 502);
    await described(app.post('/opds/refresh/home'), 502);
    expect(await source()).toMatchObject({ state: 'error', error: expect.any(String) });

    upstream.intercept(() => true);
    await described(app.post('/opds/refresh?wait=false'), 202);
    await described(app.post('/opds/refresh/home?wait=false'), 202);
    await vi.waitFor(async () => expect((await source()).progress).not.toBeNull(), 30_000);
  });
});
