import type { IncomingMessage } from 'node:http';
import { RereadCache } from '../../store/reread-cache.js';
import { readerOf } from '../negotiation.js';
import type { Visit } from '../visit.js';
import type { Document } from './document.js';

export interface CachedResponse {
  readonly document: Document;
  /** The route's label in the metrics. */
  readonly route: string;
}

export type ResponseCache = RereadCache<CachedResponse>;

const CACHE_BYTES = 24 * 2 ** 20;
/** Room for the compressed form, which is made later. */
const WITH_GZIP = 1.25;

export function createResponseCache(): ResponseCache {
  return new RereadCache(
    CACHE_BYTES,
    ({ document }, key) => Math.ceil(document.bytes.length * WITH_GZIP) + key.length,
  );
}

/**
 * Holds all that a feed depends on. With the revision in it, no superseded page can be found, and
 * with the base, none that has another reader's token.
 */
export function cacheKey(request: IncomingMessage, visit: Visit): string {
  const { format, by, device, hasSession, base, path, search, catalog } = visit;
  const view = `${encodeURIComponent(catalog.viewer.id)} ${catalog.revision()}`;
  const login = `${by} ${hasSession} ${device?.id}`;
  return `${view} ${format} ${login} ${readerOf(request)} ${base} ${path}${search}`;
}
