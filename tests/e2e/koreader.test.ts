import { describe, expect, it } from 'vitest';
import { aggregator, crawled } from '../support/aggregator.js';
import { koreader, koreaderSync, lacksKOReader } from '../support/koreader.js';
import { mockCatalog } from '../support/mock-catalog.js';
import {
  ACQUISITION,
  ATOM,
  atom,
  book,
  EPUB,
  entry,
  folder,
  link,
  sends,
  staticSource,
} from '../support/static-source.js';
import { until } from '../support/until.js';

const TOKEN = 'token-of-the-kobo';
const server = { auth: { username: 'me', password: 'secret' }, tokens: [TOKEN] };

describe.skipIf(lacksKOReader())('KOReader', () => {
  it('syncs exactly the books that were added since the last time', async () => {
    const { app, upstream } = await crawled({ books: 30, server });
    const sync = koreaderSync(`${app.origin}/k/${TOKEN}/opds/new`);
    expect(await sync()).toHaveLength(30);
    expect(await sync()).toEqual([]);
    upstream.books.push({ title: 'Zazie', author: 'Raymond Queneau', formats: ['pdf'] });
    upstream.books.splice(10, 0, { title: 'Emma', author: 'Jane Austen' });
    await app.post('/opds/refresh').expect(200);
    expect((await sync()).sort()).toEqual([
      'Jane Austen - Emma.epub',
      'Raymond Queneau - Zazie.pdf',
    ]);
    expect(await sync()).toEqual([]);
  });

  it('syncs a wanted book as soon as a source has it', async () => {
    const { app, upstream } = await crawled({
      books: [{ title: 'Candide', author: 'Voltaire' }],
      server,
    });
    await app
      .put('/api/wanted')
      .send('Title,Author\nCandide,Voltaire\nEmma,Jane Austen\n')
      .expect(200);
    const sync = koreaderSync(`${app.origin}/k/${TOKEN}/opds/wanted`);
    expect(await sync()).toEqual(['Voltaire - Candide.epub']);
    upstream.books.push(
      { title: 'Emma', author: 'Austen, Jane' },
      { title: 'Emma', author: 'Kaoru Mori' },
    );
    await app.post('/opds/refresh').expect(200);
    expect(await sync()).toEqual(['Jane Austen - Emma.epub']);
  });

  it('syncs the books below a page of loans, and no sample or shop page', async () => {
    const offer = (title, kind, type) =>
      entry(title, link(`${ACQUISITION}/${kind}`, `/${kind}/${title.at(-1)}`, type));
    const loans = Array.from({ length: 70 }, (_, at) => offer(`Loan ${at}`, 'borrow', ATOM));
    const upstream = await staticSource({ '/opds': atom(book('Emma')) });
    const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
    await app.post('/opds/refresh').expect(200);
    await app.clock.advance(1000);
    const others = [offer('Taste', 'sample', EPUB), offer('Shop', 'buy', 'text/html')];
    upstream.pages['/opds'] = atom([...loans, ...others, book('Emma')].join(''));
    await app.post('/opds/refresh').expect(200);
    expect((await app.allTitles('/opds/new')).indexOf('Emma')).toBe(72);
    expect(await koreaderSync(`${app.origin}/opds/new`)()).toEqual(['Unknown Author - Emma.epub']);
  });

  it('finds on every list an address that syncs a later arrival', async () => {
    const volume = (title, position) => ({
      title,
      author: 'Ann Lee',
      subjects: ['Sea'],
      series: { name: 'Tides', position },
    });
    const { app, upstream } = await crawled({ books: [volume('Anchor', 1), volume('Buoy', 2)] });
    await app
      .put('/api/wanted')
      .send('Title,Author,Exclusive Shelf\nAnchor,Ann Lee,read\n')
      .expect(200);
    const lists = [
      '/opds/all',
      '/opds/subjects?name=Sea',
      '/opds/authors?name=Ann+Lee',
      '/opds/series?name=Tides',
      '/opds/search?q=lee',
      '/opds/for-you',
      (await app.feed('/opds/all')).entry('Anchor').href('related'),
      await app.open('/opds', 'Home', 'All books'),
    ];
    const syncs = await Promise.all(
      lists.map(async (list) => {
        const { facets } = await koreader(['open', app.origin + list]);
        const { href } = facets.Order.find(({ title }) => title === 'Newest first');
        const linked = (await app.feed(list)).href('http://opds-spec.org/sort/new');
        expect(href).toBe(app.origin + linked);
        const sync = koreaderSync(href);
        expect((await sync()).join(), list).toContain('Buoy');
        return sync;
      }),
    );
    await app.clock.advance(1000);
    upstream.books.push(volume('Wake', 3));
    await app.post('/opds/refresh').expect(200);
    for (const [at, sync] of syncs.entries()) {
      expect(await sync(), lists[at]).toEqual([expect.stringMatching(/Wake\.epub$/)]);
    }
  });

  it('syncs and browses lists that mix books and folders', async () => {
    const search = link('search', '/search?q={searchTerms}', ATOM);
    const mixed = folder('Moby Dick', '/moby') + book('Moby Duck') + folder('Moby II', '/two');
    const far = await staticSource({ '/opds': atom(search + mixed), '/search': atom(mixed) });
    const home = await mockCatalog({ books: [{ title: 'On Moby', author: 'Ann Lee' }] });
    const feeds = [
      { name: 'Home', url: home.url },
      { name: 'Far', url: far.url, poll_depth: 0 },
    ];
    const app = await aggregator({ feeds });
    await app.post('/opds/refresh').expect(200);
    const titles = async (url) => (await koreader(['open', url])).items.map(({ title }) => title);

    const hits = `${app.origin}/opds/search?q=moby`;
    expect((await koreaderSync(hits)()).sort()).toEqual([
      'Ann Lee - On Moby.epub',
      'Unknown Author - Moby Duck.epub',
    ]);
    expect((await titles(hits)).slice(2).sort()).toEqual(['Moby Dick', 'Moby II']);
    const tree = `${app.origin}/opds/source/far/`;
    expect(await koreaderSync(tree)()).toEqual([]);
    expect(await titles(tree)).toEqual(['Moby Dick', 'Moby II', 'Moby Duck']);
    expect((await app.feed(tree)).titles).toEqual(['Moby Dick', 'Moby Duck', 'Moby II']);
  });

  it('finds a streamed comic in Continue reading, at its last page read', async () => {
    const stream = link(
      'http://vaemendis.net/opds-pse/stream',
      '/page/{pageNumber}',
      'image/png',
      'pse:count="20"',
    );
    const upstream = await staticSource({
      '/opds': atom(entry('Maus', stream)),
      '/page/4': sends('image/png', 'pixels'),
    });
    const app = await aggregator({ server, feeds: [{ name: 'Home', url: upstream.url }] });
    await app.post('/opds/refresh').expect(200);
    const streamIn = async (list) =>
      (await koreader(['open', `${app.origin}/k/${TOKEN}/opds/${list}`])).items[0]?.acquisitions[0];
    await app.bytes((await streamIn('all')).href.replace('{pageNumber}', '4'));
    await until(async () => expect(await streamIn('reading')).toMatchObject({ last_read: 5 }));
  });

  it("follows a source's own facets", async () => {
    const facet = link(
      'http://opds-spec.org/facet',
      '/opds/fr',
      ATOM,
      'title="French" opds:facetGroup="Language" thr:count="1"',
    );
    const upstream = await staticSource({
      '/opds': atom(facet + book('Emma')),
      '/opds/fr': atom(book('Nana')),
    });
    const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
    const { facets } = await koreader(['open', `${app.origin}/opds/source/home/`]);
    expect(facets.Language).toMatchObject([{ title: 'French', count: 1 }]);
    expect((await koreader(['open', facets.Language[0].href])).items).toMatchObject([
      { title: 'Nana' },
    ]);
  });

  it.each(['/opds', '/opds/v2'])(
    'gets a button for each format and for nothing else at %s',
    async (root) => {
      const formats = ['epub', 'mobi', 'fb2.zip', 'cbz', 'pdf', 'txt'];
      const { app } = await crawled({
        books: [{ title: 'Dune', author: 'Frank Herbert', formats }],
      });
      const { items } = await koreader(['search', app.origin + root, 'dune']);
      expect(items[0].acquisitions.map(({ filetype }) => filetype)).toEqual(formats);
    },
  );

  it('opens an empty result', async () => {
    const { app } = await crawled();
    expect(await koreader(['open', `${app.origin}/opds/search?q=qqqqqq`])).toMatchObject({
      items: [],
    });
  });
});
