import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { loopbackServer } from '../support/loopback-server.js';
import { atom, client } from './client-setup.js';

async function answering(headers, body, length = body.length) {
  const server = await loopbackServer(({ socket }) => {
    socket.write(`HTTP/1.1 200 OK\r\n${headers}\r\nContent-Length: ${length}\r\n\r\n`);
    socket.end(body);
  });
  return { ...client(`${server.origin}/opds`), server };
}

const FOLDED = "Content-Security-Policy: default-src 'self';\r\n    img-src *";

describe('an answer with a faulty header', () => {
  it.each([
    ['folded over two lines', FOLDED],
    ['folded with a bare line feed, as nginx sends it', 'X-Policy: a;\n\tb;\n  c'],
    ['with a control character', 'X-Name: a\x01b'],
  ])('is read: %s', async (_, header) => {
    const { title, server } = await answering(header, atom());
    expect([await title(), await title()]).toEqual(['Shelf', 'Shelf']);
    expect(server.requests).toHaveLength(3);
  });

  it.each([FOLDED, 'X-Name: a\x01b'])(
    'is read when it follows the length, and the server closes at once: %j',
    async (header) => {
      const body = atom();
      const server = await loopbackServer(({ socket }) =>
        socket.end(`HTTP/1.0 200 OK\r\nContent-Length: ${body.length}\r\n${header}\r\n\r\n${body}`),
      );
      expect(await client(`${server.origin}/opds`).title()).toBe('Shelf');
    },
  );

  it('brings a large file whole, with its folded name', async () => {
    const file = Buffer.alloc(5_000_000, 'abcdefg');
    const { open } = await answering('Content-Disposition: attachment;\r\n filename=a.epub', file);
    const { headers, body } = await open();
    expect(headers['content-disposition']).toMatch(/^attachment; *filename=a.epub$/);
    expect((await buffer(body)).equals(file)).toBe(true);
  });

  it('still fails when it is cut short', async () => {
    const { open } = await answering(FOLDED, 'half', 8);
    await expect(open().then(({ body }) => buffer(body))).rejects.toThrow('broke off');
  });
});
