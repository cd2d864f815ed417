import { finished, PassThrough, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw } from 'node:zlib';
import { UpstreamError } from '../upstream-error.js';

const SNIFFED_BYTES = 8;
const MAX_LAYERS = 3;

/** Text, a byte-order mark, or a zip, PNG or JPEG file. */
const PLAIN = /^(?:[\t\n\r -~]+$|\xef\xbb\xbf|\xff\xfe|\xfe\xff|PK\p{Cc}{2}|\x89PNG|\xff\xd8\xff)/u;

/** The codings of a Content-Encoding header, outermost first. */
export function contentCodings(header = ''): string[] {
  const codings = header.toLowerCase().match(/gzip|deflate|\bbr\b/g) ?? [];
  return codings.reverse().slice(0, MAX_LAYERS);
}

/** A document is never an archive, so any compression comes off, whatever its label says. */
export async function decompressDocument(
  body: Readable,
  codings: readonly string[],
): Promise<Readable> {
  let stream = body;
  for (let layer = 0; layer < MAX_LAYERS; layer++) {
    const inner = await unwrap(stream, codings[layer]);
    if (inner === stream) break;
    stream = inner;
  }
  return stream;
}

/** A file may be an archive, so only as many layers come off as were declared. */
export async function decompressFile(
  body: Readable,
  codings: readonly string[],
): Promise<Readable> {
  let stream = body;
  for (const coding of codings) stream = await unwrap(stream, coding);
  return stream;
}

async function unwrap(body: Readable, coding: string | undefined): Promise<Readable> {
  const decoder = decoderFor(await peek(body), coding);
  if (!decoder) return body;
  const output = new PassThrough();
  const damaged = new UpstreamError('malformed', 'the compressed answer is damaged');
  decoder.on('error', () => output.destroy(damaged));
  finished(body, (error) => error && output.destroy(error));
  finished(output, () => {
    body.destroy();
    decoder.destroy();
  });
  return body.pipe(decoder).pipe(output);
}

/** The bytes decide where they can. Brotli and raw deflate have no signature. */
function decoderFor(head: Buffer, coding: string | undefined): Transform | undefined {
  if (head.length < 2 || PLAIN.test(head.toString('latin1'))) return undefined;
  const signature = head.readUInt16BE();
  if (signature === 0x1f8b) return createGunzip();
  if (coding === 'br') return createBrotliDecompress();
  // The header of zlib's format, RFC 1950.
  if ((signature & 0x8f20) === 0x0800 && signature % 31 === 0) return createInflate();
  return coding === 'deflate' ? createInflateRaw() : undefined;
}

/** The first bytes, which stay in the stream. */
function peek(stream: Readable): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const stopWaiting = finished(stream, (error) =>
      error ? reject(error) : resolve(Buffer.alloc(0)),
    );
    stream.on('readable', function look() {
      const head: Buffer | null = stream.read(SNIFFED_BYTES);
      if (!head) return;
      stream.off('readable', look);
      stopWaiting();
      stream.unshift(head);
      resolve(head);
    });
  });
}
