import { once } from 'node:events';
import { Readable } from 'node:stream';
import { brotliCompressSync, createGzip, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { MINUTE, SECOND } from '../../src/base/clock.js';
import { VERSION } from '../../src/base/version.js';
import { NOT_MODIFIED } from '../../src/upstream/upstream.js';
import { loopbackServer } from '../support/loopback-server.js';
import { atom, client, failure, redirect, sendFeed } from './client-setup.js';

const MIB = 1024 * 1024;
const arrived = (server, count) =>
  vi.waitFor(() => expect(server.requests).toHaveLength(count), 20_000);
const waitsFor = (clock, delay) =>
  vi.waitFor(() => expect(clock.pending()).toContain(delay), 20_000);

function* spaces() {
  while (true) yield Buffer.alloc(MIB, ' ');
}

describe('a request for a feed', () => {
  it('prefers Atom, and says who asks', async () => {
    const server = await loopbackServer(sendFeed);
    await client(server.origin, {}, { contact: 'zoë@example.org' }).fetch();
    expect(server.requests[0].headers).toMatchObject({
      accept: expect.stringMatching(/^application\/atom\+xml,.*opds\+json;q=0/),
      'user-agent': `opds-aggregator/${VERSION} (+zo%C3%AB@example.org)`,
    });
  });

  it('is conditional when it has validators', async () => {
    const lastModified = 'Thu, 01 Jan 2026 00:00:00 GMT';
    const server = await loopbackServer(({ headers }, response) => {
      const same =
        headers['if-none-match'] === '"1"' && headers['if-modified-since'] === lastModified;
      response
        .writeHead(same ? 304 : 200, { etag: '"1"', 'last-modified': lastModified })
        .end(atom());
    });
    const { fetch, outcomes } = client(server.origin);
    const { feed: _, bytes, ...validators } = await fetch();
    expect(bytes).toBe(atom().length);
    expect(await fetch(server.origin, validators)).toBe(NOT_MODIFIED);
    expect(outcomes).toEqual(['ok', 'not-modified']);
  });

  it('follows five redirects but not six, and resolves links against the last', async () => {
    const server = await loopbackServer(({ url }, response) => {
      const left = Number(url.split('/')[1]);
      if (left > 0) return redirect(response, `/${left - 1}/`);
      return response.end(
        atom('Shelf', '<link rel="next" type="application/atom+xml" href="more"/>'),
      );
    });
    const { fetch } = client(server.origin);
    expect((await fetch(`${server.origin}/5/`)).feed.links[0].href).toBe(`${server.origin}/0/more`);
    expect((await failure(fetch(`${server.origin}/6/`))).fault).toBe('redirects');
  });

  it('follows a redirect written in raw UTF-8', async () => {
    const server = await loopbackServer((request, response) =>
      request.url === '/'
        ? redirect(response, Buffer.from('/кн 1').toString('latin1'))
        : sendFeed(request, response),
    );
    await client(server.origin).fetch();
    expect(server.requests[1].url).toBe(encodeURI('/кн 1'));
  });

  it('is sent again when a kept-alive socket turns out to be closed', async () => {
    const used = new WeakSet();
    const server = await loopbackServer((request, response) => {
      if (used.has(request.socket)) return request.socket.destroy();
      used.add(request.socket);
      return sendFeed(request, response);
    });
    const { title } = client(server.origin);
    for (let round = 0; round < 4; round++) expect(await title()).toBe('Shelf');
    expect(server.requests.length).toBeGreaterThan(4);
  });

  it('is cut at the socket when its caller aborts, and counts as no outcome', async () => {
    let closed: Promise<unknown>;
    const server = await loopbackServer((_request, response) => {
      closed = once(response, 'close');
    });
    const { fetch, outcomes, clock } = client(server.origin);
    const controller = new AbortController();
    const result = fetch(server.origin, { signal: controller.signal }).catch((reason) => reason);
    await arrived(server, 1);
    controller.abort('left');
    expect(await result).toBe('left');
    await closed;
    expect(outcomes).toEqual([]);
    await vi.waitFor(() => expect(clock.pending()).toEqual([]));
  });
});

describe('compression', () => {
  it.each([
    ['gzip', 'gzip', gzipSync],
    ['deflate', 'deflate', deflateSync],
    ['raw deflate', 'deflate', deflateRawSync],
    ['brotli', 'br', brotliCompressSync],
    ['gzip', 'identity', gzipSync],
    ['gzip', 'br', gzipSync],
    ['deflate', 'x-gzip', deflateSync],
    ['nothing', 'gzip', (text) => text],
    ['nothing', 'br', (text) => text],
    ['UTF-16', 'deflate', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['nothing', 'UTF-8', (text) => text],
    ['gzip twice', 'gzip', (text) => gzipSync(gzipSync(text))],
    ['gzip, then brotli', 'gzip, br', (text) => brotliCompressSync(gzipSync(text))],
  ])('by %s is undone when labelled %s', async (_name, label, encode) => {
    const server = await loopbackServer((_request, response) => {
      const bytes = Buffer.from(encode(atom()));
      response.writeHead(200, { 'content-encoding': label }).write(bytes.subarray(0, 1));
      setImmediate(() => response.end(bytes.subarray(1)));
    });
    expect(await client(server.origin).title()).toBe('Shelf');
  });

  it.each([
    ['cut off', gzipSync(atom()).subarray(0, 40)],
    ['empty', ''],
    ['tiny', 'ok'],
  ])('that is %s fails as malformed', async (_name, body) => {
    const server = await loopbackServer((_request, response) =>
      response.writeHead(200, { 'content-encoding': 'gzip' }).end(body),
    );
    expect((await failure(client(server.origin).fetch())).fault).toBe('malformed');
  });
});

describe('limits', () => {
  it.each([
    ['an endless body', (response) => Readable.from(spaces()).pipe(response)],
    ['an endless bomb', (response) => Readable.from(spaces()).pipe(createGzip()).pipe(response)],
    ['a bomb in a bomb', (response) => response.end(gzipSync(gzipSync(Buffer.alloc(33 * MIB))))],
    [
      'a declared length',
      (response) => response.writeHead(200, { 'content-length': 33 * MIB }).write('<'),
    ],
  ])('stop %s at 32 MiB', async (_name, send) => {
    const server = await loopbackServer((_request, response) => send(response));
    const error = await failure(client(server.origin).fetch());
    expect(error).toMatchObject({ fault: 'too-large', reason: expect.stringContaining('32 MiB') });
  });

  it.each(['never answers', 'drips'])('end a source that %s after 2 minutes', async (manner) => {
    let drip: () => void;
    const server = await loopbackServer((_request, response) => {
      drip = () => manner === 'drips' && response.write(' ');
    });
    const { fetch, clock, outcomes } = client(server.origin);
    const result = failure(fetch());
    await arrived(server, 1);
    for (let second = 1; second < 120; second++) {
      drip();
      await new Promise(setImmediate);
      await clock.advance(SECOND);
    }
    expect(outcomes).toEqual([]);
    await clock.advance(SECOND);
    expect(await result).toMatchObject({
      fault: 'timeout',
      reason: expect.stringContaining('2 minutes'),
    });
  });

  it('end a connection attempt that hangs', async () => {
    const network = { resolve: async () => ['10.0.0.1'], connect: () => new Promise(() => {}) };
    const { fetch, clock } = client('http://books.test/', {}, { network });
    const result = failure(fetch());
    await waitsFor(clock, 30 * SECOND);
    await clock.advance(30 * SECOND);
    expect((await result).fault).toBe('timeout');
  });

  it('keep a crawl to three connections, readers to one more, and downloads apart', async () => {
    const held = [];
    const server = await loopbackServer(({ url }, response) =>
      url === '/file' ? response.end('book') : held.push(response),
    );
    const { title, open } = client(server.origin);
    const crawl = [1, 2, 3, 4, 5].map(() => title(`${server.origin}/crawl`, { background: true }));
    await arrived(server, 3);
    const readers = [1, 2].map(() => title(`${server.origin}/reader`));
    await arrived(server, 4);
    await open(`${server.origin}/file`);
    expect(server.requests.map(({ url }) => url)).toEqual([
      '/crawl',
      '/crawl',
      '/crawl',
      '/reader',
      '/file',
    ]);

    held.push = (response) => response.end(atom());
    for (const response of held) response.end(atom());
    expect(await Promise.all([...crawl, ...readers])).toEqual(Array(7).fill('Shelf'));
  });
});

describe('a server that asks us to wait', () => {
  const limiter = (status, retryAfter, refusals = Number.POSITIVE_INFINITY) => {
    let seen = 0;
    return loopbackServer((request, response) =>
      seen++ < refusals
        ? response.writeHead(status, { 'retry-after': retryAfter }).end()
        : sendFeed(request, response),
    );
  };

  it.each([
    [429, '0', SECOND],
    [503, '5', 5 * SECOND],
    [429, 'Thu, 01 Jan 2026 00:00:07 GMT', 7 * SECOND],
  ])('with %i and Retry-After %s is asked again by a crawl', async (status, retryAfter, delay) => {
    const server = await limiter(status, retryAfter, 1);
    const { title, clock } = client(server.origin);
    const result = title(server.origin, { background: true });
    await waitsFor(clock, delay);
    expect(server.requests).toHaveLength(1);
    await clock.advance(delay);
    expect(await result).toBe('Shelf');
  });

  it('is asked three more times, ever later', async () => {
    const server = await limiter(429, '0');
    const { fetch, clock } = client(server.origin);
    const result = failure(fetch(server.origin, { background: true }));
    for (const delay of [SECOND, 2 * SECOND, 4 * SECOND]) {
      await waitsFor(clock, delay);
      await clock.advance(delay);
    }
    expect((await result).reason).toContain('limiting our requests');
  });

  it.each([
    ['600', true, 10 * MINUTE],
    ['1', false, SECOND],
    ['soon', true, undefined],
  ])('for %s (crawl: %s) fails with the delay', async (header, background, retryAfter) => {
    const server = await limiter(429, header);
    const error = await failure(client(server.origin).fetch(server.origin, { background }));
    expect(error.details).toMatchObject({ status: 429, retryAfter });
    expect(server.requests).toHaveLength(1);
  });
});
