import fc from 'fast-check';
import { expect, it } from 'vitest';
import { writeConfig } from '../support/aggregator.js';
import { serverProcess } from '../support/command.js';
import { atom, book, EPUB, staticSource } from '../support/static-source.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { onDisk, untilStatus } from './keeping.js';

const BOOKS = [0, 1, 2];
const SIZE = 1_200_000;

/** All editions have one size, and differ throughout. */
const bytesOf = (number, edition) =>
  Buffer.alloc(SIZE, `PK\x03\x04 book ${number} edition ${edition};`);
const editionIn = (bytes) => Number(/edition (\d+)/.exec(bytes.toString('latin1', 0, 40))?.[1]);

const steps = fc.sample(
  fc.record({
    number: fc.constantFrom(...BOOKS),
    mishap: fc.constantFrom('none', 'cut', 'cut', 'reader leaves', 'kill'),
    // A kill after the last byte falls among the renames.
    at: fc.oneof(fc.noBias(fc.integer({ min: 1, max: SIZE - 1 })), fc.constant(SIZE)),
    delay: fc.noBias(fc.nat(15)),
    by: fc.constantFrom('reader', 'mirror'),
  }),
  { seed: Number(process.env.SEED ?? 22), numRuns: Number(process.env.RUNS ?? 16) },
);

it('serves only whole, current files through cuts, kills and changes', {
  timeout: 600_000,
}, async () => {
  const editions = BOOKS.map(() => 0);
  let onTransfer: ((...transfer: unknown[]) => boolean) | undefined;
  const serve = (number) => (request, response) => {
    const etag = `"${editions[number]}"`;
    if (request.headers['if-none-match'] === etag) return response.writeHead(304).end();
    response.writeHead(200, { etag, 'content-type': EPUB, 'content-length': SIZE });
    const bytes = bytesOf(number, editions[number]);
    if (!onTransfer?.(number, response, bytes)) response.end(bytes);
  };
  const upstream = await staticSource({
    '/opds': atom(BOOKS.map((number) => book(`Book ${number}`, `/${number}.epub`)).join('')),
    ...Object.fromEntries(BOOKS.map((number) => [`/${number}.epub`, serve(number)])),
  });
  const dir = tempDir();
  const config = writeConfig(dir, { feeds: [{ name: 'Home', url: upstream.url, keep: 'all' }] });
  let server = await serverProcess(['--config', config]);
  await untilStatus(server, { kept: BOOKS.length });
  const { entry } = await server.feed('/opds/all');
  const hrefs = BOOKS.map((number) => entry(`Book ${number}`).files[0].href);

  for (const { number, mishap, at, delay, by } of steps) {
    const href = hrefs[number];
    editions[number]++;
    const reader = new AbortController();
    const happened = new Promise((resolve) => {
      onTransfer = (asked, response, bytes) => {
        if (asked !== number) return false;
        onTransfer = undefined;
        const strike = {
          none: () => response.end(bytes.subarray(at)),
          cut: () => response.destroy(),
          'reader leaves': () => [reader.abort(), response.end(bytes.subarray(at))],
          kill: () => server.kill('SIGKILL'),
        }[mishap];
        response.write(bytes.subarray(0, at), () => setTimeout(() => resolve(strike()), delay));
        return true;
      };
    });
    const [path, method] = by === 'reader' ? [href, 'GET'] : ['/opds/refresh', 'POST'];
    const received = await fetch(server.origin + path, { method, signal: reader.signal })
      .then(async (response) => Buffer.from(await response.arrayBuffer()))
      .catch(() => undefined);
    await happened;
    if (received && by === 'reader')
      expect(received.equals(bytesOf(number, editionIn(received)))).toBe(true);

    // With the source away, the old edition or the new one is there, whole.
    await upstream.stop();
    if (mishap === 'kill') server = await serverProcess(['--config', config]);
    const { body, headers } = await server.get(href).responseType('blob').expect(200);
    const kept = editionIn(body);
    expect([editions[number] - 1, editions[number]]).toContain(kept);
    expect(body.equals(bytesOf(number, kept))).toBe(true);

    // With the source back, a reader who resumes never gets a part of another edition.
    await upstream.restart();
    const rest = await server
      .get(href)
      .set({ range: 'bytes=100-', 'if-range': headers.etag })
      .responseType('blob');
    const isCurrent = kept === editions[number];
    expect(rest.status).toBe(isCurrent ? 206 : 200);
    expect(rest.body.equals(bytesOf(number, editions[number]).subarray(isCurrent ? 100 : 0))).toBe(
      true,
    );
    await until(() => expect(onDisk({ dir }, /draft|pinned/)).toHaveLength(BOOKS.length));
  }
});
