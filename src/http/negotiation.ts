import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import Negotiator from 'negotiator';
import type { ReaderApp } from '../catalog/catalog.js';
import { MediaType } from '../opds/links.js';
import type { Format } from '../proxy/links/hrefs.js';

/** A reader sends the same headers each time, and parsing them would slow a cached answer. */
const HEADERS_KEPT = 64;

const TAKES_ONLY_JSON = new LRUCache<string, boolean>({
  max: HEADERS_KEPT,
  memoMethod(accept) {
    const types = new Negotiator({ headers: { accept: accept.toLowerCase() } }).mediaTypes();
    const takesAtom = types.includes('application/atom+xml') || types.includes('*/*');
    return types.includes(MediaType.opds2) && !takesAtom;
  },
});

const TAKES_GZIP = new LRUCache<string, boolean>({
  max: HEADERS_KEPT,
  memoMethod: (header) =>
    new Negotiator({ headers: { 'accept-encoding': header } }).encodings(['gzip']).length > 0,
});

export function readerOf({ headers }: IncomingMessage): ReaderApp {
  const agent = headers['user-agent'] ?? '';
  if (agent.startsWith('KOReader/')) return 'KOReader';
  if (agent.startsWith('CrossPoint-')) return 'CrossPoint';
  if (/\bKindle\/\d/.test(agent)) return 'Kindle';
  return /\bKobo\b/.test(agent) ? 'Kobo' : 'other';
}

export function isEReadersBrowser(request: IncomingMessage): boolean {
  const reader = readerOf(request);
  return reader === 'Kobo' || reader === 'Kindle';
}

/** Java's HTTP client, which Android readers use, also puts HTML first by default. */
export function isBrowser(request: IncomingMessage): boolean {
  const { headers } = request;
  const accept = headers.accept ?? '';
  // The old WebKit of e-readers puts XML first.
  if (accept.includes('text/html') && isEReadersBrowser(request)) return true;
  return (
    accept.startsWith('text/html') &&
    !/atom|opds/.test(accept) &&
    !/^(Java|Dalvik|KOReader)\//.test(headers['user-agent'] ?? '')
  );
}

/** Atom does more in the readers that take both, so JSON goes only to those that take nothing else. */
export function formatOf(request: IncomingMessage, path: string): Format {
  if (!/^\/opds(\/|$)/.test(path)) return 'html';
  if (/^\/opds\/v2(\/|$)/.test(path)) return 'opds2';
  const takesOnlyJson = TAKES_ONLY_JSON.memo(request.headers.accept ?? '');
  return takesOnlyJson && readerOf(request) !== 'KOReader' ? 'opds2' : 'atom';
}

export function acceptsGzip({ headers }: IncomingMessage): boolean {
  return TAKES_GZIP.memo(headers['accept-encoding'] ?? '');
}
