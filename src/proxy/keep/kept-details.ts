import { DERIVED_VERSIONS } from '../../base/derived-versions.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { Source } from '../../config/config.js';
import { type Details, itemId } from '../disk/inventory.js';
import { shorten } from '../links/sealer.js';

/** How a file or a cover is to be kept. One that isn't crawled has no book. */
export interface Keepable extends Pick<Details, 'book' | 'listedAs'> {
  readonly pin: boolean;
}

/** For a fetch that no reader waits for. */
export interface FetchAhead extends Keepable {
  /** Where the source can't say whether it has changed, the same length isn't proof enough. */
  readonly thorough?: boolean;
  readonly signal: AbortSignal;
  /** Awaited between chunks, to leave room for readers. */
  pace(): Promise<void>;
}

const KEPT_HEADERS = ['content-type', 'content-disposition', 'etag', 'last-modified'];

/** Like a sealed link, it outlives a new name, address or key of the source. */
export function keptId(kind: 'file' | 'cover', source: Source, url: string): string {
  // A folder's covers are made here, and never asked for again.
  const maker = kind === 'cover' && source.path ? ` ${DERIVED_VERSIONS.fileMetadata}` : '';
  return itemId(kind, lastingSlugOf(source), shorten(source, url) + maker);
}

export function detailsOf(
  source: Source,
  { url, headers }: { readonly url: string; readonly headers: Details['headers'] },
  checkedAt: number,
): Details {
  const kept = Object.entries(headers).filter(([name]) => KEPT_HEADERS.includes(name));
  return {
    source: lastingSlugOf(source),
    url: shorten(source, url),
    headers: Object.fromEntries(kept),
    checkedAt,
  };
}

/** The headers that ask a source for its bytes only if they differ. Undefined if none can. */
export function unlessUnchanged(details: Details | undefined): Record<string, string> | undefined {
  const { etag, 'last-modified': modified } = details?.headers ?? {};
  if (etag) return { 'if-none-match': etag };
  return modified ? { 'if-modified-since': modified } : undefined;
}
