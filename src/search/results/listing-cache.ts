import { LRUCache } from 'lru-cache';
import type { SearchContext, SearchResult } from '../search-index.js';
import type { Segment } from '../segment/segment.js';
import type { JointOrder } from './joint-order.js';

/** A result with all its hits in order, from which any page can be cut. */
export interface Listing extends Omit<SearchResult, 'hits'> {
  readonly order: JointOrder;
  /** The download counts that it was made from, if it is sorted or filtered by them. */
  readonly downloads?: WeakRef<SearchContext['downloads']>;
}

export interface ListingCache {
  get(key: string): Listing | undefined;
  set(key: string, listing: Listing): void;
}

/** Room for a dozen listings of the whole library, and for many more small ones. */
const LEAST_BYTES = 4 * 2 ** 20;
const BYTES_PER_BOOK = 48;
const BYTES_PER_FACET_VALUE = 48;
const BYTES_PER_LISTING = 512;

const caches = new WeakMap<Segment, LRUCache<string, Listing>>();
let cacheCount = 0;

/** All indexes with the same first segment share one cache, so more viewers take no more memory. */
export function listingCache(base: Segment): ListingCache {
  const maxSize = Math.max(LEAST_BYTES, BYTES_PER_BOOK * base.all.length);
  const cache = caches.get(base) ?? new LRUCache({ maxSize, sizeCalculation: bytesOf });
  caches.set(base, cache);
  const prefix = `${cacheCount++} `;
  return {
    get: (key) => cache.get(prefix + key),
    set: (key, listing) => void cache.set(prefix + key, listing),
  };
}

function bytesOf({ order, facets }: Listing, key: string): number {
  const values = Object.values(facets).reduce((sum, counts) => sum + counts.length, 0);
  const ids = order.lists.reduce((sum, list) => sum + list.ids.byteLength, 0);
  return BYTES_PER_LISTING + key.length * 2 + ids + values * BYTES_PER_FACET_VALUE;
}
