import type { IncomingMessage } from 'node:http';
import type { ReaderApp } from '../catalog/catalog.js';
import { MediaType } from '../opds/links.js';
import type { Format } from '../proxy/hrefs.js';

export function readerOf({ headers }: IncomingMessage): ReaderApp {
  const agent = headers['user-agent'] ?? '';
  if (agent.startsWith('KOReader/')) return 'KOReader';
  return agent.startsWith('CrossPoint-') ? 'CrossPoint' : 'other';
}

/** Java's HTTP client, which Android readers use, also puts HTML first by default. */
export function isBrowser({ headers }: IncomingMessage): boolean {
  const accept = headers.accept ?? '';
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
  const types = accepted(request.headers.accept);
  const takesAtom = types.includes('application/atom+xml') || types.includes('*/*');
  const takesOnlyJson = types.includes(MediaType.opds2) && !takesAtom;
  return takesOnlyJson && readerOf(request) !== 'KOReader' ? 'opds2' : 'atom';
}

export function acceptsGzip(request: IncomingMessage): boolean {
  return accepted(request.headers['accept-encoding']).includes('gzip');
}

function accepted(header: string | undefined): string[] {
  const items = header?.toLowerCase().split(',') ?? [];
  return items
    .filter((item) => !/;\s*q=0(\.0*)?\s*$/.test(item))
    .map((item) => item.replace(/;.*/, '').trim());
}
