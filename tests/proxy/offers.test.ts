import { describe, expect, it } from 'vitest';
import { aggregator, crawled } from '../support/aggregator.js';
import { loopbackServer } from '../support/loopback-server.js';
import {
  ACQUISITION,
  atom,
  EPUB,
  entry,
  link,
  sends,
  staticSource,
} from '../support/static-source.js';
import { until } from '../support/until.js';

async function serving(content, pages = {}) {
  const upstream = await staticSource({ '/opds': atom(content), ...pages });
  const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
  await app.post('/opds/refresh').expect(200);
  return { app, upstream };
}

describe.each(['/opds/all', '/opds/source/home/'])('an entry of %s', (path) => {
  it.each([
    ['audio/mpeg', () => '', '.mp3'],
    ['application/pdf', (n) => `title="Volume ${n}"`, '.pdf'],
  ])(
    'keeps all its parts in %s, in order and under different names',
    async (type, title, ending) => {
      const numbers = Array.from({ length: 11 }, (_, at) => at + 1);
      const links = numbers.map((n) => link(ACQUISITION, `/part?${n}`, type, title(n)));
      const { app } = await serving(entry('Dune', ...links), {
        '/part': ({ url }, response) => response.writeHead(200, { 'content-type': type }).end(url),
      });
      const { files } = (await app.feed(path)).entry('Dune');
      const parts = await Promise.all(files.map(({ href }) => app.get(href).responseType('blob')));
      expect(parts.map(({ body }) => String(body))).toEqual(numbers.map((n) => `/part?${n}`));
      expect(parts.map(({ headers }) => headers['content-disposition'])).toEqual(
        numbers.map(
          (n) => `attachment; filename="Dune - Part ${String(n).padStart(2, '0')}${ending}"`,
        ),
      );
      expect(new Set(files.map(({ title }) => title)).size).toBe(11);
    },
  );

  it('leaves out the last page read, which is stale in a stored feed', async () => {
    const attributes = 'pse:count="36" pse:lastRead="7" pse:lastReadDate="2024-01-02T03:04:05Z"';
    const stream = link(
      'http://vaemendis.net/opds-pse/stream',
      '/p/{pageNumber}',
      'image/png',
      attributes,
    );
    const { app } = await serving(
      entry('Comic', stream, link(ACQUISITION, '/c.cbz', 'application/x-cbz')),
    );
    const { xml } = await app.feed(path);
    expect(xml).toContain('pse:count="36"');
    expect(xml).not.toContain('lastRead');
  });
});

it('offers one of two variants of a format in a merged entry', async () => {
  const variants = ['EPUB2', 'EPUB3'].map((name) =>
    link(ACQUISITION, `/${name}`, EPUB, `title="${name}"`),
  );
  const { app } = await serving(entry('Dune', ...variants));
  expect((await app.feed('/opds/all')).entry('Dune').files).toHaveLength(1);
});

it("gives a feed reader the book's page to open", async () => {
  const { app } = await crawled({ books: [{ title: 'Dune' }] });
  const page = (await app.feed('/opds/new'))
    .entry('Dune')
    .links.find(({ rel }) => rel === 'alternate');
  expect(page.type).toBe('text/html');
  await app.get(page.href).expect(200, /<h1><bdi>Dune/);
});

it('puts each of 30 books of one title on Popular', async () => {
  const books = Array.from({ length: 30 }, (_, at) => ({
    ...{ id: `urn:poems:${at}`, title: 'Poems', author: 'Anna Berg' },
    series: { name: 'Collected', position: at + 1 },
  }));
  const { app } = await crawled({ books });
  for (const { files } of await app.allEntries('/opds/source/home/all'))
    await app.bytes(files[0].href);
  await until(async () => expect(await app.allTitles('/opds/popular')).toHaveLength(30));
});

describe('a link that is typed as a ZIM but leads to a Metalink', () => {
  const ZIM = Buffer.from('ZIM\x04 an encyclopedia');
  const metalink = (...mirrors) => `<?xml version="1.0" encoding="UTF-8"?>
    <metalink xmlns="urn:ietf:params:xml:ns:metalink"><generator>MirrorBrain</generator>
      <file name="wiki.zim"><size>${ZIM.length}</size>
        ${mirrors.map((url, at) => `<url priority="${mirrors.length - at}">${url}</url>`).join('')}
      </file></metalink>`;

  async function kiwix(href, type, ...mirrors) {
    const content = entry('Wiki', link(`${ACQUISITION}/open-access`, href, 'application/x-zim'));
    const { app } = await serving(content, { [href]: sends(type, metalink(...mirrors)) });
    const [file] = (await app.feed('/opds/all')).entries[0].files;
    return () => app.get(file.href).responseType('blob');
  }

  const mirror = () =>
    loopbackServer(({ url }, response) => response.writeHead(url === '/gone' ? 404 : 200).end(ZIM));

  it.each([
    ['/wiki.zim.meta4', 'application/metalink4+xml'],
    ['/download', 'application/octet-stream'],
  ])('gives the file from the best mirror that has it (%s)', async (href, type) => {
    const { origin, requests } = await mirror();
    const ask = await kiwix(
      href,
      type,
      ...['/worst', '/second', '/gone'].map((path) => origin + path),
    );
    const { body, headers } = await ask().set('range', 'bytes=0-');
    expect(body).toEqual(ZIM);
    expect(headers['content-disposition']).toBe('attachment; filename="Wiki.zim"');
    expect(requests.map(({ url }) => url)).toEqual(['/gone', '/second']);
    expect(requests[1].headers.range).toBe('bytes=0-');
  });

  it('gives the Metalink under its own name if no mirror has the file', async () => {
    const { origin } = await mirror();
    const ask = await kiwix('/wiki.zim.meta4', 'application/metalink4+xml', `${origin}/gone`);
    const { status, body, headers } = await ask();
    expect([status, String(body)]).toEqual([200, metalink(`${origin}/gone`)]);
    expect(headers['content-type']).toBe('application/metalink4+xml');
    expect(headers['content-disposition']).toBe('attachment; filename="Wiki.meta4"');
  });

  it('is not followed to a private host other than its own', async () => {
    const { origin, requests } = await mirror();
    const other = `${origin.replace('127.0.0.1', 'localhost')}/wiki.zim`;
    const ask = await kiwix('/wiki.zim.meta4', 'application/metalink4+xml', other);
    expect((await ask()).type).toBe('application/metalink4+xml');
    expect(requests).toEqual([]);
  });
});
