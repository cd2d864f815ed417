import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { ACQUISITION, atom, EPUB, entry, link, staticSource } from '../support/static-source.js';

const dune = { title: 'Dune', author: 'Frank Herbert' };

const partOf = (app, href, headers = {}) =>
  app
    .get(href)
    .set({ range: 'bytes=100-', ...headers })
    .responseType('blob');

describe('a download that is resumed while two sources hold the book', () => {
  async function twoCopies() {
    const sources = [
      await mockCatalog({ title: 'First', books: [dune] }),
      await mockCatalog({ title: 'The second', books: [dune] }),
    ];
    const feeds = sources.map(({ url }, at) => ({ name: `Source ${at}`, url }));
    const app = await aggregator({ feeds });
    await app.post('/opds/refresh').expect(200);
    const [{ href }] = (await app.feed('/opds/all')).entries[0].files;
    const [a, b] = sources.map((source) => source.fileOf(dune));
    return { app, feeds, first: sources[0], second: sources[1], href, a, b };
  }

  async function begunAtSecond() {
    const setup = await twoCopies();
    await setup.first.stop();
    const { headers, body } = await setup.app.get(setup.href).responseType('blob');
    expect(body).toEqual(setup.b);
    await setup.first.restart();
    return { ...setup, etag: headers.etag };
  }

  it('goes on with the first copy if that is all that was ever sent', async () => {
    const { app, href, a } = await twoCopies();
    await app.bytes(href);
    expect(await partOf(app, href)).toMatchObject({ status: 206, body: a.subarray(100) });
  });

  it('goes on with the stand-in once the first is back, also after a restart', async () => {
    const { app, href, b, etag } = await begunAtSecond();
    const rest = { status: 206, body: b.subarray(100) };
    expect(await partOf(app, href)).toMatchObject(rest);
    expect(await partOf(app, href, { 'if-range': etag })).toMatchObject(rest);
    expect(await partOf(await app.restart(), href)).toMatchObject(rest);
  });

  it('starts again if both were sent, unless its ETag says which', async () => {
    const { app, href, a, b, etag } = await begunAtSecond();
    expect(await app.bytes(href)).toEqual(a);
    expect(await partOf(app, href)).toMatchObject({ status: 200, body: a });
    const date = { 'if-range': new Date(0).toUTCString() };
    expect(await partOf(app, href, date)).toMatchObject({ status: 200, body: a });
    const named = await partOf(app, href, { 'if-range': etag });
    expect(named).toMatchObject({ status: 206, body: b.subarray(100) });
  });

  it('can be resumed again a month after the stand-in was last sent', async () => {
    const { app, href, a } = await begunAtSecond();
    await app.close();
    await app.clock.advance(31 * 24 * 3_600_000);
    const later = await app.restart();
    expect(await partOf(later, href)).toMatchObject({ status: 206, body: a.subarray(100) });
  });

  it('goes on from the disk if its copy is down, and starts again if that has none', async () => {
    const { app, href, second, a, b, etag } = await begunAtSecond();
    await second.stop();
    const rest = await partOf(app, href, { 'if-range': etag });
    expect(rest).toMatchObject({ status: 206, body: b.subarray(100) });
    rmSync(join(app.dir, 'kept'), { recursive: true });
    expect(await partOf(app, href, { 'if-range': etag })).toMatchObject({ status: 200, body: a });
  });

  it('starts again if its source has left the config', async () => {
    const { app, href, feeds, a } = await begunAtSecond();
    const alone = await app.restart({ feeds: feeds.slice(0, 1) });
    expect(await partOf(alone, href)).toMatchObject({ status: 200, body: a });
  });

  it('does not take an ETag that names no copy', async () => {
    const { app, href, a } = await twoCopies();
    const part = await partOf(app, href, { 'if-range': '"v1"' });
    expect(part).toMatchObject({ status: 200, body: a });
  });
});

describe('a range', () => {
  const FB2 = Buffer.from(
    '<?xml version="1.0"?><FictionBook><body><p>Text</p></body></FictionBook>',
  );

  /** Its server heeds one open range, whatever `If-Range` says, and answers others in parts. */
  async function offering(content, type, servedAs = type) {
    const upstream = await staticSource({
      '/opds': atom(entry('Dune', link(ACQUISITION, '/file', type))),
      '/file': ({ headers: { range } }, response) => {
        const from = Number(/^bytes=(\d+)-$/.exec(range)?.[1]);
        const headers = { 'content-type': servedAs, etag: '"new"' };
        if (!range) return response.writeHead(200, headers).end(content);
        if (!from)
          return response.writeHead(206, { 'content-type': 'multipart/byteranges' }).end('--');
        const sent = `bytes ${from}-${content.length - 1}/${content.length}`;
        response.writeHead(206, { ...headers, 'content-range': sent }).end(content.subarray(from));
      },
    });
    const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
    const [{ href }] = (await app.feed('/opds/source/home/')).entries[0].files;
    return (headers) => partOf(app, href, headers);
  }

  it('may start at the <body> of an FB2', async () => {
    const ask = await offering(FB2, 'application/x-fictionbook+xml');
    const at = FB2.indexOf('<body>');
    expect(await ask({ range: `bytes=${at}-` })).toMatchObject({
      status: 206,
      body: FB2.subarray(at),
    });
  });

  it('is never cut from a login page', async () => {
    const ask = await offering(Buffer.from('<html>Please sign in</html>'), EPUB, 'text/html');
    expect((await ask({ range: 'bytes=8-' })).status).toBe(502);
  });

  it('among several gets the whole file', async () => {
    const pdf = Buffer.from('%PDF-1.7 and its pages');
    const ask = await offering(pdf, 'application/pdf');
    const whole = { status: 200, type: 'application/pdf', body: pdf };
    expect(await ask({ range: 'bytes=0-3,9-11' })).toMatchObject(whole);
  });

  it('of a file that has changed gets the whole, though the source ignores If-Range', async () => {
    const ask = await offering(FB2, 'application/x-fictionbook+xml');
    expect(await ask({ range: 'bytes=5-', 'if-range': '"old"' })).toMatchObject({
      status: 200,
      body: FB2,
    });
    expect((await ask({ range: 'bytes=5-', 'if-range': '"new"' })).status).toBe(206);
  });
});
