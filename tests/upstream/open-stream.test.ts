import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { finished } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { HOUR, SECOND } from '../../src/base/clock.js';
import { loopbackServer } from '../support/loopback-server.js';
import { client, failure } from './client-setup.js';

const MIB = 1024 * 1024;
const until = (check) => vi.waitFor(check, 20_000);

describe('a download', () => {
  it.each([200, 206, 304, 416])('passes on a range, and the answer %i', async (status) => {
    const server = await loopbackServer((_request, response) =>
      response.writeHead(status, { ETag: '"1"' }).end(),
    );
    const stream = await client(server.origin).open(server.origin, {
      headers: { range: 'bytes=5-' },
    });
    expect(stream).toMatchObject({ status, headers: { etag: '"1"' } });
    expect(server.requests[0].headers).toMatchObject({
      range: 'bytes=5-',
      'accept-encoding': 'identity',
    });
  });

  it.each([{}, { connection: 'close' }])(
    'waits for a slow reader, however long: %j',
    async (headers) => {
      const total = 96;
      let sent = 0;
      function* file() {
        for (; sent < total; sent++) yield Buffer.alloc(MIB);
      }
      const server = await loopbackServer((_request, response) =>
        Readable.from(file(), { objectMode: false }).pipe(response.writeHead(200, headers)),
      );
      const { open, clock } = client(server.origin);
      const { body } = await open();
      await until(() => expect(body.readableLength).toBeGreaterThanOrEqual(MIB));
      await clock.advance(HOUR);
      expect(body.readableLength).toBeLessThan(2 * MIB);
      expect(sent).toBeLessThan(total);

      let received = 0;
      for await (const chunk of body) received += chunk.length;
      expect(received).toBe(total * MIB);
      expect(clock.pending()).toEqual([]);
    },
  );

  it('goes on while bytes come, and is cut after 60 seconds without', async () => {
    let source: ServerResponse;
    const server = await loopbackServer((_request, response) => {
      source = response;
      response.flushHeaders();
    });
    const { open, clock } = client(server.origin);
    const { body } = await open();
    for (let round = 0; round < 5; round++) {
      source.write('x');
      await once(body, 'data');
      await clock.advance(59 * SECOND);
    }
    expect(body.destroyed).toBe(false);
    const closed = once(source, 'close');
    await clock.advance(SECOND);
    expect((await failure(finished(body))).reason).toBe('the server sent nothing for 60 seconds');
    await closed;
  });

  it('fails when no headers come for 60 seconds', async () => {
    const server = await loopbackServer(() => {});
    const { open, clock } = client(server.origin);
    const result = failure(open());
    await until(() => expect(server.requests).toHaveLength(1));
    await clock.advance(60 * SECOND);
    expect((await result).fault).toBe('timeout');
  });

  it.each([
    [{ 'content-length': 1000 }, 'the start of a book'],
    [{}, 'the start of a book'],
    [{ 'content-encoding': 'gzip' }, gzipSync('the start of a book').subarray(0, 20)],
  ])('fails when the source cuts it short: %j', async (headers, start) => {
    const server = await loopbackServer((request, response) =>
      response.writeHead(200, headers).write(start, () => request.socket.end()),
    );
    const download = client(server.origin).open();
    expect((await failure(download.then(({ body }) => text(body)))).reason).toContain('broke off');
  });

  it.each([
    ['aborts', 'identity', ({ controller }) => controller.abort()],
    ['destroys the body', 'identity', ({ body }) => body.destroy()],
    ['destroys an unpacked body', 'gzip', ({ body }) => body.destroy()],
    ['closes the client', 'identity', ({ upstream }) => upstream.close()],
  ])('is cut at the source when the caller %s', async (_name, coding, leave) => {
    let closed: Promise<unknown>;
    const server = await loopbackServer((_request, response) => {
      closed = once(response, 'close');
      response.writeHead(200, { 'content-encoding': coding }).write(gzipSync('start'));
    });
    const { open, upstream, clock } = client(server.origin);
    const controller = new AbortController();
    const { body } = await open(server.origin, { signal: controller.signal });
    await leave({ controller, body, upstream });
    await closed;
    await expect(finished(body)).rejects.toThrow();
    expect(clock.pending()).toEqual([]);
  });

  it('is unpacked, and whole, when the source compresses it unasked', async () => {
    const packed = gzipSync('the whole book');
    const server = await loopbackServer(({ headers }, response) => {
      const part = headers.range ? packed.subarray(5) : packed;
      response.writeHead(headers.range ? 206 : 200, {
        'content-encoding': 'gzip',
        'content-length': part.length,
      });
      response.end(part);
    });
    const { status, headers, body } = await client(server.origin).open(server.origin, {
      headers: { range: 'bytes=5-' },
    });
    expect([status, headers['content-length'], headers['content-encoding']]).toEqual([
      200,
      undefined,
      undefined,
    ]);
    expect(await text(body)).toBe('the whole book');
  });

  it('stays packed when it is an archive', async () => {
    const archive = gzipSync('a book');
    const server = await loopbackServer((_request, response) => response.end(archive));
    expect(await buffer((await client(server.origin).open()).body)).toEqual(archive);
  });
});
