import { LRUCache } from 'lru-cache';
import { seek } from '../base/typed-lists/id-sets.js';
import { searchWithLive } from './live/live-search.js';
import { find } from './match/finding.js';
import { facetsOf } from './results/facets.js';
import type { Ordered } from './results/ordering.js';
import { inOrder, pageOf } from './results/ordering.js';
import { similarBooks } from './results/similar.js';
import type { SearchContext, SearchIndex, SearchResult } from './search-index.js';
import type { SearchRequest } from './search-request.js';
import { wholeOf } from './segment/part.js';
import { documentIn } from './segment/segment.js';
import type { Built } from './segment/segment-builder.js';
import { valueCount, valueList } from './segment/value-list.js';

/** Room for about eight shelves of the whole library, and for many more small ones. */
const SHELF_CACHE = { leastBytes: 4 * 2 ** 20, bytesPerBook: 32 };
const BYTES_PER_FACET_VALUE = 48;
const BYTES_PER_SHELF = 512;

interface Listing extends Ordered {
  readonly facets: SearchResult['facets'];
  /** The counts that it was made from, if they matter to it. */
  readonly downloads?: WeakRef<SearchContext['downloads']>;
}

export function openIndex(built: Built): SearchIndex {
  const { segment, initials } = built;
  const { columns } = segment;
  const shelves = new LRUCache<string, Listing>({
    maxSize: Math.max(SHELF_CACHE.leastBytes, SHELF_CACHE.bytesPerBook * segment.all.length),
    sizeCalculation: bytesOf,
  });

  const list = (request: SearchRequest, { downloads }: SearchContext): Listing => {
    const [hits = { ids: new Int32Array() }] = find(request, [wholeOf(segment)], [downloads]).hits;
    const counted = request.downloaded || request.sort?.some(({ by }) => by === 'downloads');
    return {
      ...inOrder(hits, request, built, downloads),
      facets: facetsOf(request, { segment, ids: hits.ids }),
      downloads: counted ? new WeakRef(downloads) : undefined,
    };
  };

  const shelf = (request: SearchRequest, context: SearchContext): Listing => {
    // "The last week" moves with the clock, but is the same shelf until a book drops out.
    const dates = built.orders.distinctDates;
    const addedSince = seek(dates, request.addedSince ?? -Infinity, 0);
    const key = JSON.stringify({ ...request, addedSince, offset: 0, limit: 0 });
    const known = shelves.get(key);
    if (known && (!known.downloads || known.downloads.deref() === context.downloads)) return known;
    const listing = list(request, context);
    shelves.set(key, listing);
    return listing;
  };

  const values = {
    author: valueList(columns.author, initials.author),
    series: valueList(columns.series, initials.series),
    subject: valueList(columns.subject, initials.subject),
  };
  const titleInitials = columns.initial.values.map((_, at) => valueCount(columns.initial, at));
  return {
    size: segment.all.length,
    document: (id) => documentIn(segment, id),
    search(request, context) {
      if (context.extra?.length || context.vouched?.size) {
        return searchWithLive(request, context, built);
      }
      const listing = request.query?.trim() ? list(request, context) : shelf(request, context);
      const hits = pageOf(listing, request.offset, request.limit);
      return { total: listing.ids.length, hits, facets: listing.facets };
    },
    similar: (example, limit) => similarBooks(segment, example, limit),
    values: (field) => values[field],
    titleInitials: () => titleInitials,
  };
}

function bytesOf({ ids, facets }: Listing, key: string): number {
  const values = Object.values(facets).reduce((sum, counts) => sum + counts.length, 0);
  return BYTES_PER_SHELF + key.length * 2 + ids.byteLength + values * BYTES_PER_FACET_VALUE;
}
