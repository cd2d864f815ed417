import { expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { ACQUISITION, atom, book, EPUB, sends, staticSource } from '../support/static-source.js';

const content = (inside) => `<content type="xhtml"><div>${inside}</div></content>`;
const by = '<author><name>Jane Austen</name></author>';
const feedOf = (id, ...entries) => atom(entries.join('')).replace('urn:static', id);

const CALIBRE = feedOf(
  'calibre-all:title',
  book(
    'Emma',
    '/1.epub',
    by,
    content(`RATING: ★★★<br/>TAGS: Classic<br/>Read by: Kim &lt;b><br/>
    Review: <p>Long.</p><p>Worth it.</p><br/><p>Note: a blurb.<br/>Also: this.</p>`),
  ),
  book('Sanditon', '/2.epub', by, content('RATING: <br/><p>Booklist: ★★★★★</p>')),
);
const CALIBRE_WEB = feedOf(
  'urn:uuid:2853dacf-ed79-42f5-8e8a-a7bb3d1ae6a2',
  book(
    'Emma',
    '/1.epub',
    by,
    content('\n RATING: ★<br/>\n Read by:\n Sam\n <br/>\n Lent:\n ✓\n <br/>'),
  ),
  book('Persuasion', '/3.epub', by, content('\n RATING: ★★★★★<br/>\n <p>Anne.</p>')),
);
const OPDS_2 = JSON.stringify({
  metadata: { title: 'Shop' },
  publications: [
    {
      metadata: { title: 'Lady Susan', aggregateRating: { ratingValue: 8.5, bestRating: 10 } },
      links: [{ rel: ACQUISITION, href: '/4.epub', type: EPUB }],
    },
  ],
});

async function inFrontOf(urls) {
  const app = await aggregator({ feeds: urls.map((url, at) => ({ name: `S${at}`, url })) });
  await app.post('/opds/refresh').expect(200);
  return app;
}

async function rated() {
  const pages = [CALIBRE, CALIBRE_WEB, sends('application/opds+json', OPDS_2)];
  const sources = await Promise.all(pages.map((page) => staticSource({ '/opds': page })));
  return inFrontOf(sources.map(({ url }) => url));
}

it('sorts and searches by the ratings of every kind of feed', async () => {
  const app = await rated();
  const { docs } = await app.json('/search.json?sort=rating&fl=title,rating');
  expect(docs).toEqual([
    { title: 'Persuasion', rating: 5 },
    { title: 'Lady Susan', rating: 4.25 },
    { title: 'Emma', rating: 3 },
    { title: 'Sanditon' },
  ]);
  expect(await app.allTitles('/opds/all?sort=rating')).toEqual(docs.map(({ title }) => title));
  expect((await app.get('/opds/all')).text).toContain('Best rated');
  expect(await app.allTitles('/opds/search?q=rating:3')).toEqual(['Emma']);
  expect(await app.allTitles('/opds/search?q=austen rating:[4 TO *]')).toEqual(['Persuasion']);
});

it('shows the rating and the custom columns of all copies in every format', async () => {
  const app = await rated();
  const [doc] = (await app.json('/search.json?q=kim&fl=key,columns')).docs;
  expect(doc.columns).toEqual({ 'Read by': 'Kim <b>', Review: 'Long. Worth it.', Lent: '✓' });
  const heading =
    'Rating: ★★★☆☆\nRead by: Kim <b>\nReview: Long. Worth it.\nLent: ✓\n\nNote: a blurb.';
  expect((await app.get('/opds/search?q=emma')).text).toContain(
    heading.replace('<b>', '&lt;b&gt;'),
  );
  const [{ metadata }] = (await app.json('/opds/v2/search?q=emma')).publications;
  expect(metadata.description).toContain(heading);
  expect(metadata.aggregateRating.ratingValue).toBe(3);
  const { text } = await app.get(`/book/${doc.key}`).expect(200);
  expect(text).toMatch(/Rating<\/dt>.{0,20}★★★☆☆.*Read by<\/dt>.{0,20}Kim &lt;b&gt;/s);
});

it.each(['/opds/all', '/opds/v2/all'])('reads the ratings of its own %s', async (path) => {
  const app = await inFrontOf([(await rated()).origin + path]);
  const [{ metadata }] = (await app.json('/opds/v2/search?q=susan')).publications;
  expect(metadata.description).toMatch(/^Rating: ★★★★☆ \(4.25\)\n\nFrom/);
});

it('offers no order by rating where no book has one', async () => {
  const app = await inFrontOf([(await staticSource({ '/opds': atom(book('Emma')) })).url]);
  expect((await app.get('/opds/all')).text).not.toContain('Best rated');
});
