import { promisify } from 'node:util';
import solr from 'solr-client';
import { describe, expect, it } from 'vitest';
import { crawled } from '../support/aggregator.js';
import { BOOKS } from './solr-queries.js';

const books = [
  {
    title: 'Dune',
    author: 'Frank Herbert',
    language: 'en',
    isbn: '0441013597',
    series: 'Dune',
    subjects: ['SF'],
  },
  { title: 'Dune Messiah', author: 'Frank Herbert', language: 'en', formats: ['pdf'] },
  { title: 'Les Enfants de Dune', author: 'Frank Herbert', language: 'fr' },
  { title: 'Emma', author: 'Jane Austen', language: 'en' },
];

describe.each([
  ['GET', {}],
  ['POST', { get_max_request_entity_size: 1 }],
])('a Solr client, by %s', (_, options) => {
  async function solrClient() {
    const { app } = await crawled({ books });
    const { port } = new URL(app.origin);
    const client = solr.createClient({ host: '127.0.0.1', port, core: 'books', ...options });
    return { query: () => client.createQuery(), search: promisify(client.search.bind(client)) };
  }
  const titles = ({ response }) => response.docs.map(({ title }) => title);

  it('queries, filters and pages', async () => {
    const { query, search } = await solrClient();
    expect(titles(await search(query().q({ author_name: 'austen' })))).toEqual(['Emma']);
    expect(titles(await search(query().q('dune').matchFilter('language', 'fr')))).toEqual([
      'Les Enfants de Dune',
    ]);
    const page = await search(
      query().q('*:*').sort({ title: 'desc' }).start(2).rows(2).fl(['title']),
    );
    expect(page.response).toMatchObject({ numFound: 4, start: 2 });
    expect(page.response.docs).toEqual([{ title: 'Dune Messiah' }, { title: 'Dune' }]);
  });

  it('counts facets', async () => {
    const { query, search } = await solrClient();
    const { facet_counts } = await search(
      query()
        .q('herbert')
        .rows(0)
        .facet({ field: ['language', 'format'] }),
    );
    expect(facet_counts.facet_fields).toEqual({
      language: ['en', 2, 'fr', 1],
      format: ['epub', 2, 'pdf', 1],
    });
  });
});

it("takes Solr's JSON requests", async () => {
  const { app } = await crawled({ books });
  const request = { query: 'dune', filter: ['format:pdf'], params: { fl: 'title' } };
  const { body } = await app.post('/solr/books/select').send(request).expect(200);
  expect(body.response.docs).toEqual([{ title: 'Dune Messiah' }]);
});

it("answers in Open Library's shape", async () => {
  const { app } = await crawled({ books });
  expect(await app.json('/search.json?isbn=978-0-441-01359-3')).toMatchObject({
    numFound: 1,
    start: 0,
    docs: [
      {
        key: expect.any(String),
        title: 'Dune',
        author_name: ['Frank Herbert'],
        language: ['en'],
        isbn: ['9780441013593'],
        subject: ['SF'],
        publisher: [],
        series: 'Dune',
        format: ['epub'],
        source: ['home'],
      },
    ],
  });
  expect(await app.json('/search.json?title=dune&author=herbert&limit=2&page=2')).toMatchObject({
    numFound: 3,
    start: 2,
  });
  expect((await app.json('/search.json?q=herbert&title=emma')).numFound).toBe(0);
  expect((await app.json('/search.json?q=emma+messiah&q.op=OR')).numFound).toBe(2);
  expect((await app.json('/search.json?q=herbert&qf=title')).numFound).toBe(0);
});

it('names a bad parameter', async () => {
  const { app } = await crawled({ books });
  for (const bad of [
    'rows=many',
    'page=0',
    'sort=colour+asc',
    'facet.field=colour',
    'qf=title^x',
    'q.op=XOR',
    'live=yes',
  ]) {
    const name = `"${bad.split('=')[0]}"`;
    expect((await app.get(`/search.json?${bad}`).expect(400)).body.error).toContain(name);
    expect((await app.get(`/solr/books/select?${bad}`).expect(400)).body.error.msg).toContain(name);
  }
});

describe("Solr's parameters", () => {
  const select = async (app, query) =>
    (
      await app
        .get('/solr/books/select')
        .query({ q: '*:*', ...query })
        .expect(200)
    ).body;

  it('are honoured', async () => {
    const { app } = await crawled({ books: BOOKS });
    const count = async (query) => (await select(app, query)).response.numFound;
    expect(await count({ fq: '{!tag=l}language:fr' })).toBe(2);
    expect(await count({ fq: '{!term f=subject}Fiction' })).toBe(4);
    expect(await count({ q: 'herbert', df: 'title' })).toBe(1);
    expect(await count({ q: 'author:r?wling' })).toBe(1);
    expect(await count({ q: 'dune messiah austen', mm: '2' })).toBe(1);
    const facets = { 'facet.field': 'language', 'facet.mincount': 0, 'facet.query': 'format:pdf' };
    expect((await select(app, { q: 'austen', ...facets })).facet_counts).toEqual({
      facet_queries: { 'format:pdf': 1 },
      facet_fields: { language: ['en', 2, 'de', 0, 'fr', 0] },
    });
    const { response } = await select(app, { q: 'emma', fl: 'name:title,form*' });
    expect(response.docs).toEqual([{ name: 'Emma', format: ['epub', 'pdf'] }]);
  });

  it("mark words, and leave a source's text no tag to open", async () => {
    const { app } = await crawled({ books: [{ title: 'Dune <3 Sand', author: 'Ann Dune' }] });
    const { highlighting } = await select(app, { q: 'dune', hl: true });
    expect(Object.values(highlighting)).toEqual([
      { title: ['<em>Dune</em> &lt;3 Sand'], author_name: ['Ann <em>Dune</em>'] },
    ]);
  });

  it('are refused by name, or named as ignored, but never dropped in silence', async () => {
    const { app } = await crawled({ books });
    for (const [name, value] of [
      ['group', 'true'],
      ['cursorMark', '*'],
      ['json.facet', '{}'],
      ['facet.pivot', 'language,format'],
      ['f.subject.facet.matches', 'S.*'],
      ['defType', 'complexphrase'],
      ['df', 'colour'],
      ['fq', '{!collapse field=series}'],
      ['fq', '{!tag=l language:fr'],
      ['fq', 'colour:red'],
      ['fq', 'title:[a TO f]'],
      ['q', 'title:/du.e/'],
      ['q', 'dune AND {!term f=subject}SF'],
      ['facet.range', 'title'],
    ]) {
      const { body } = await app
        .get('/solr/books/select')
        .query({ [name]: value })
        .expect(400);
      expect(body.error.msg).toContain(`"${name}"`);
    }
    const nested = { query: '*:*', facet: { formats: { type: 'terms', field: 'format' } } };
    const { body } = await app.post('/solr/books/select').send(nested).expect(400);
    expect(body.error.msg).toContain('"facet"');
    const harmless = { q: 'Dune: Messiah', group: 'false', pf: 'title^4', wt: 'json', _: '1' };
    expect((await select(app, harmless)).responseHeader.ignored).toEqual(['pf']);
  });
});

it("narrows by Open Library's parameters", async () => {
  const { app } = await crawled({ books: BOOKS });
  const found = async (query) => {
    const { docs, numFound, num_found } = await app.json(`/search.json?${query}&sort=title`);
    expect([numFound, num_found]).toEqual([docs.length, docs.length]);
    return docs.map(({ title }) => title);
  };
  expect(await found('subject=satire')).toEqual(['Candide', 'Pride & Prejudice']);
  expect(await found('subject=satire&language=fre')).toEqual(['Candide']);
  expect(await found('q=austen&subject_facet=Satire')).toEqual(['Pride & Prejudice']);
  expect(await found('first_publish_year=1815')).toEqual(['Emma']);
  const { body } = await app.get('/search.json?author_key=OL1A').expect(400);
  expect(body.error).toContain('"author_key"');
});
