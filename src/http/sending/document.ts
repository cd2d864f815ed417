import type { IncomingMessage, ServerResponse } from 'node:http';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import fresh from 'fresh';
import { digest } from '../../base/hash.js';
import { acceptsGzip } from '../negotiation.js';

/** A finished body, which can be sent many times. */
export interface Document {
  readonly type: string;
  readonly bytes: Buffer;
  readonly etag: string;
  gzipped?: Promise<Buffer>;
}

const WORTH_COMPRESSING = 256;
const compress = promisify(gzip);

export function documentOf(type: string, content: string | Buffer): Document {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  // Weak, because the compressed form shares it.
  return { type, bytes, etag: `W/"${digest(bytes)}"` };
}

export function jsonDocument(value: unknown): Document {
  return documentOf('application/json; charset=utf-8', `${JSON.stringify(value)}\n`);
}

/** There is no Last-Modified: KOReader would keep a feed for as long as that stays the same. */
export async function sendDocument(
  request: IncomingMessage,
  response: ServerResponse,
  document: Document,
  cacheControl = 'private, no-cache',
): Promise<void> {
  const { type, etag } = document;
  response.setHeader('etag', etag);
  response.setHeader('cache-control', cacheControl);
  response.setHeader('vary', 'Accept, Accept-Encoding');
  if (response.statusCode === 200 && isHeld(request, etag)) {
    response.writeHead(304).end();
    return;
  }
  let { bytes } = document;
  if (bytes.length >= WORTH_COMPRESSING && !type.startsWith('image/') && acceptsGzip(request)) {
    document.gzipped ??= compress(bytes);
    bytes = await document.gzipped;
    response.setHeader('content-encoding', 'gzip');
  }
  response.setHeader('content-type', type);
  response.setHeader('content-length', bytes.length);
  response.end(bytes);
}

/** `fetch` adds `no-cache` to every conditional request, so that header is left out. */
function isHeld({ headers }: IncomingMessage, etag: string): boolean {
  return fresh({ 'if-none-match': headers['if-none-match'] }, { etag });
}
