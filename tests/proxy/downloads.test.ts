import { createCipheriv, hash } from 'node:crypto';
import { once } from 'node:events';
import { get } from 'node:http';
import { describe, expect, it } from 'vitest';
import { systemNetwork } from '../../src/upstream/remote/network/network.js';
import { aggregator, crawled } from '../support/aggregator.js';
import { loopbackServer } from '../support/loopback-server.js';
import { mockCatalog } from '../support/mock-catalog.js';
import {
  ACQUISITION,
  atom,
  book,
  EPUB,
  entry,
  link,
  sends,
  staticSource,
} from '../support/static-source.js';
import { until } from '../support/until.js';

const ZIP = 'PK\x03\x04 a book';
const LOGIN_PAGE = '<!DOCTYPE html><html><body>Sign in</body></html>';

/** A source with one entry, whose links lead to `/file`. */
async function offering(serve, { content = book('Dune', '/file'), feed } = {}) {
  const upstream = await staticSource({ '/opds': atom(content), '/file': serve });
  const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url, ...feed }] });
  const [shown] = (await app.feed('/opds/source/home/')).entries;
  return { app, upstream, shown, href: shown.files[0]?.href };
}

const started = async (url) => (await once(get(url), 'response'))[0];

describe.each(['/opds/all', '/opds/source/home/all'])('a download from %s', (path) => {
  const dune = { title: 'Dune', author: 'Frank Herbert' };

  it('has the same bytes, a name and its length, for GET and HEAD', async () => {
    const { app, upstream } = await crawled({ books: [dune] });
    const [{ href }] = (await app.feed(path)).entry('Dune').files;
    expect(href).toMatch(/^\/opds\/[^?]+\/Frank_Herbert_-_Dune\.epub$/);
    expect(await app.bytes(href)).toEqual(upstream.fileOf(dune));
    expect((await app.head(href).expect(200)).headers).toMatchObject({
      'content-type': EPUB,
      'content-length': String(upstream.fileOf(dune).length),
      'content-disposition': 'attachment; filename="Frank Herbert - Dune.epub"',
      'content-security-policy': expect.stringContaining('sandbox'),
      'x-content-type-options': 'nosniff',
    });
    expect(upstream.requests.at(-1).method).toBe('HEAD');
  });

  it('can be resumed', async () => {
    const { app, upstream } = await crawled({ books: [dune] });
    const [{ href }] = (await app.feed(path)).entry('Dune').files;
    const part = await app.get(href).set('range', 'bytes=10-19').responseType('blob').expect(206);
    expect(part.body).toEqual(upstream.fileOf(dune).subarray(10, 20));
    await app
      .get(href)
      .set('range', 'bytes=99999-')
      .expect(416)
      .expect('content-range', /^bytes \*\//);
    await app.get(href).set('if-none-match', part.headers.etag).expect(304);
  });

  it.each([
    ['三体', '%E4%B8%89%E4%BD%93'],
    ['Alice’s', 'Alice%E2%80%99s'],
    ['One; two', 'One two'],
  ])('spells the name %s so that KOReader and browsers read it', async (title, spelled) => {
    const { app } = await crawled({ books: [{ title }] });
    const { headers } = await app.get((await app.feed(path)).entries[0].files[0].href).expect(200);
    expect(headers['content-disposition']).toContain(`filename="${spelled}.epub"`);
    if (spelled.includes('%'))
      expect(headers['content-disposition']).toContain(`filename*=UTF-8''${spelled}.epub`);
  });

  it('offers EPUB ahead of kepub, and zipped FB2 by its type alone', async () => {
    const { app } = await crawled({ books: [{ ...dune, formats: ['kepub', 'epub', 'fb2.zip'] }] });
    const { files } = (await app.feed(path)).entry('Dune');
    expect(files[0].type).toBe(EPUB);
    const zipped = files.find(({ type }) => type === 'application/fb2+zip');
    expect(zipped.href).not.toContain('.');
    await app.head(zipped.href).expect('content-disposition', /Dune\.fb2\.zip"/);
  });

  it('puts the book on Popular', async () => {
    const { app } = await crawled({
      books: [dune, { title: 'Dune Messiah', author: dune.author }],
    });
    const [{ href }] = (await app.feed(path)).entry('Dune').files;
    await app.head((await app.feed(path)).entry('Dune Messiah').files[0].href).expect(200);
    await app.bytes(href);
    await until(async () => expect(await app.allTitles('/opds/popular')).toEqual(['Dune']));
  });
});

describe('a source that misbehaves', () => {
  it.each([
    ['typed as a page', sends('text/html', 'Please sign in')],
    ['typed as a book', sends(EPUB, `\n  ${LOGIN_PAGE}`)],
    ['in JSON', sends('application/json', '{"error":"login"}')],
  ])('never gets its login page delivered as a book: %s', async (_, page) => {
    const { app, upstream, href } = await offering((_, response) =>
      response.writeHead(302, { location: '/login' }).end(),
    );
    upstream.pages['/login'] = page;
    await app.get(href).expect(502, /Home: the server sent a page instead of the book/);
    upstream.pages['/file'] = sends(EPUB, ZIP);
    expect(String(await app.bytes(href))).toBe(ZIP);
  });

  it('may type a book as a page, and refuse HEAD', async () => {
    const { app, href } = await offering((request, response) =>
      request.method === 'HEAD'
        ? response.writeHead(405).end()
        : sends('text/html', ZIP)(request, response),
    );
    await app.head(href).expect(200).expect('content-type', EPUB);
    expect(String(await app.bytes(href))).toBe(ZIP);
  });

  it('may name the format only in its Content-Disposition', async () => {
    const content = entry('Dune', link(ACQUISITION, '/file', 'application/octet-stream'));
    const headers = { 'content-disposition': 'attachment; filename="x.cbz"' };
    const { app, href } = await offering(sends('application/octet-stream', ZIP, headers), {
      content,
    });
    await app.get(href).expect('content-disposition', 'attachment; filename="Dune.cbz"');
  });

  it.each([{ 'content-length': 5000 }, {}])(
    'cuts the reader off when it breaks off (%o)',
    async (headers) => {
      let sending: unknown;
      const { app, href } = await offering((_, response) => {
        sending = response.writeHead(200, headers);
        response.write(ZIP);
      });
      const download = await started(app.origin + href);
      sending.destroy();
      await expect(download.toArray()).rejects.toThrow('aborted');
    },
  );

  it('cuts the reader off after a minute of silence', async () => {
    const { app, href } = await offering((_, response) => response.writeHead(200).write(ZIP));
    const download = (await started(app.origin + href)).toArray().catch((error) => error);
    await app.clock.advance(121_000);
    expect((await download).message).toBe('aborted');
  });

  it('may have file links that look like ours', async () => {
    const { app, upstream, href } = await offering(undefined, {
      content: book('Dune', '/opds/download/7/epub/'),
    });
    upstream.pages['/opds/download/7/epub/'] = sends(EPUB, ZIP);
    expect(String(await app.bytes(href))).toBe(ZIP);
  });

  it('keeps its password when it redirects to another origin', async () => {
    const storage = await loopbackServer((request, response) =>
      response.writeHead(request.headers.authorization ? 400 : 200).end(ZIP),
    );
    const feed = { auth: { username: 'me', password: 'open sesame' }, headers: { 'x-key': 'k' } };
    const { app, upstream, href } = await offering(
      (_, response) => response.writeHead(302, { location: `${storage.origin}/signed` }).end(),
      { feed },
    );
    expect(String(await app.bytes(href))).toBe(ZIP);
    expect(upstream.requests.at(-1).headers).toHaveProperty('authorization');
    expect(storage.requests[0].headers).not.toHaveProperty('x-key');
  });
});

it('reads from the source no faster than the reader, and hangs up when the reader leaves', async () => {
  const chunk = Buffer.alloc(2 ** 20, 1);
  const source = { sent: 0, closed: false };
  const { app, href } = await offering((_, response) => {
    const pump = () => {
      if (++source.sent > 1000) return response.end();
      response.write(chunk, pump);
    };
    response.on('close', () => Object.assign(source, { closed: true }));
    pump();
  });
  const download = await started(app.origin + href);
  for (let turn = 0; turn < 100; turn++) await app.get('/healthz');
  expect(source.sent).toBeLessThan(64);
  download.destroy();
  await until(() => expect(source.closed).toBe(true));
});

it('takes a reader that hangs up in mid-write for no failure', async () => {
  const { app, href } = await offering(sends(EPUB, Buffer.alloc(16 * 2 ** 20, ZIP)));
  for (let turn = 0; turn < 20; turn++) (await started(app.origin + href)).socket.resetAndDestroy();
  await app.get('/healthz');
  expect(app.logs.filter((line) => JSON.parse(line).level > 30)).toEqual([]);
});

it('keeps the bytes of large downloads apart, also while one reader waits', async () => {
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16), Buffer.alloc(16));
  const file = Buffer.concat([Buffer.from(ZIP), noise.update(Buffer.alloc(48 * 2 ** 20))]);
  const { app, href } = await offering(sends(EPUB, file, { 'content-length': file.length }));
  const waiting = await started(app.origin + href);
  const quick = await Promise.all([1, 2, 3].map(() => app.bytes(href)));
  const copies = [...quick, Buffer.concat(await waiting.toArray())];
  expect(copies.map((copy) => hash('md5', copy))).toEqual(Array(4).fill(hash('md5', file)));
});

describe('a book that two sources hold', () => {
  const dune = { title: 'Dune', author: 'Frank Herbert' };

  async function twoCopies() {
    const first = await mockCatalog({ title: 'First', books: [dune] });
    const second = await mockCatalog({
      title: 'Second',
      version: 2,
      books: [{ ...dune, formats: ['pdf', 'epub'] }],
    });
    const app = await aggregator({
      feeds: [
        { name: 'First', url: first.url },
        { name: 'Second', url: second.url, keep: 'none' },
      ],
    });
    await app.post('/opds/refresh').expect(200);
    const { entries } = await app.feed('/opds/all');
    return { app, first, second, entries, href: entries[0].files[0].href };
  }

  it('is one entry with each format once, from the first source that has it', async () => {
    const { app, first, second, entries } = await twoCopies();
    expect(entries).toHaveLength(1);
    expect(entries[0].description).toContain('From: First, Second');
    const files = await Promise.all(entries[0].files.map(({ href }) => app.bytes(href)));
    expect(files).toEqual([first.fileOf(dune), second.fileOf(dune, 'pdf')]);
  });

  it('comes from the other when the first is down, but never in part', async () => {
    const { app, first, second, href } = await twoCopies();
    await first.stop();
    await app.get(href).set('range', 'bytes=10-').expect(502, /First/);
    expect(await app.bytes(href)).toEqual(second.fileOf(dune));
    await second.stop();
    await app.get(href).expect(502, /First/);
  });

  it('comes from the other when the first hangs', async () => {
    const { app, first, second, href } = await twoCopies();
    first.intercept(() => true);
    const download = app.bytes(href);
    await until(() => expect(first.requests.at(-1).url).toContain('/files/'));
    await app.clock.advance(4000);
    expect(await download).toEqual(second.fileOf(dune));
  });
});

it('streams pages with the numbers that the reader asks for, and none ahead', async () => {
  const stream = link(
    'http://vaemendis.net/opds-pse/stream',
    '/file?p={pageNumber}&w={maxWidth}',
    'image/jpeg',
    'pse:count="36"',
  );
  const content = entry('Comic', stream, link(ACQUISITION, '/comic.cbz', 'application/x-cbz'));
  const { app, upstream, shown } = await offering(sends('image/jpeg', 'pixels'), { content });
  expect(shown.links.at(-1)).toMatchObject({ 'pse:count': '36' });
  await app.bytes(
    shown.links.at(-1).href.replace('{pageNumber}', '0').replace('{maxWidth}', '600'),
  );
  expect(upstream.requests.map(({ url }) => url).filter((url) => url !== '/opds')).toEqual([
    '/file?p=0&w=600',
  ]);
});

it('labels a sample and a shop, and sends the reader on only to a public host', async () => {
  const content = entry(
    'Dune',
    link(`${ACQUISITION}/sample`, '/file', EPUB),
    link(`${ACQUISITION}/buy`, 'https://shop.example/dune', 'text/html'),
    link(`${ACQUISITION}/buy`, '/shop', 'text/html', 'title="at home"'),
  );
  const upstream = await staticSource({ '/opds': atom(content) });
  const network = {
    resolve: async () => ['93.184.216.34'],
    connect: (target, signal) =>
      systemNetwork.connect({ ...target, addresses: ['127.0.0.1'] }, signal),
  };
  const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] }, { network });
  const { xml, entries } = await app.feed('/opds/source/home/');
  const [sample, shop, ownShop] = entries[0].files;
  expect([sample.title, shop.title, ownShop.title]).toEqual([
    'Sample: EPUB',
    'Buy',
    'Buy: at home',
  ]);
  expect(xml).not.toContain('shop.example');
  await app.get(shop.href).expect(302).expect('location', 'https://shop.example/dune');
  await app.get(ownShop.href).expect(403);
});
