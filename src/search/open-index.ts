import { seek } from '../base/typed-lists/id-sets.js';
import { searchWithLive } from './live/live-search.js';
import { filtersBySet } from './match/filters.js';
import { find } from './match/finding.js';
import { facetsOf } from './results/facets.js';
import { byPart, docAddressOf, type IndexParts, idAt, withSets } from './results/index-part.js';
import { jointOrder, pageOf, type Sortable } from './results/joint-order.js';
import { type Listing, type ListingCache, listingCache } from './results/listing-cache.js';
import { similarBooks } from './results/similar.js';
import { allValues, valueList } from './results/value-lists.js';
import type {
  Example,
  SearchContext,
  SearchIndex,
  SearchResult,
  Similar,
  StoredDocument,
  ValueList,
} from './search-index.js';
import type { SearchRequest, ValueCount } from './search-request.js';
import { documentIn } from './segment/segment.js';

type Downloads = SearchContext['downloads'];
type ListedField = Parameters<SearchIndex['values']>[0];

/**
 * Opening does no work, so each reader's view and each change to the library can have its own
 * index.
 */
export function openIndex(parts: IndexParts): SearchIndex {
  return new PartedIndex(parts);
}

class PartedIndex implements SearchIndex {
  readonly size: number;
  readonly idCount: number;
  readonly #parts: IndexParts;
  readonly #listings: ListingCache;
  readonly #values: Partial<Record<ListedField, ValueList>> = {};
  #titleInitials?: readonly ValueCount[];
  #sortable?: Sortable & { readonly of: Downloads };

  constructor(parts: IndexParts) {
    this.#parts = parts;
    this.#listings = listingCache(parts[0].segment);
    this.size = parts.reduce((sum, { alive }) => sum + alive.length, 0);
    this.idCount = idAt(parts, { part: parts.length, id: 0 });
  }

  document(indexId: number): StoredDocument {
    const { part, id } = docAddressOf(this.#parts, indexId);
    return documentIn((this.#parts[part] ?? this.#parts[0]).segment, id);
  }

  search(request: SearchRequest, context: SearchContext): SearchResult {
    const parts = this.#parts;
    const sortable = this.#sortableBy(context.downloads);
    if (context.extra?.length || context.foundLive?.size) {
      return searchWithLive(request, context, withSets(parts, context.sets), sortable.downloads);
    }
    const { order, total, facets, guess } = request.query?.trim()
      ? this.#list(request, context, request.offset + request.limit)
      : this.#cachedList(request, context);
    const page = pageOf(order, sortable, request);
    const hits = page.map((hit) => ({ id: idAt(parts, hit), score: hit.score }));
    return { total, hits, facets, ...(guess && { guess }) };
  }

  similar(example: Example, limit: number): Similar[] {
    return similarBooks(this.#parts, example, limit);
  }

  values(field: ListedField): ValueList {
    this.#values[field] ??= valueList(this.#parts, field);
    return this.#values[field];
  }

  sourceCounts(): readonly ValueCount[] {
    return allValues(this.#parts, 'source');
  }

  titleInitials(): readonly ValueCount[] {
    this.#titleInitials ??= allValues(this.#parts, 'initial');
    return this.#titleInitials;
  }

  #cachedList(request: SearchRequest, context: SearchContext): Listing {
    // Shelves and statuses are not in the cache key, and they change without the index changing.
    if (filtersBySet(request)) return this.#list(request, context);
    // "The last week" moves with the clock, but is the same listing until a book drops out.
    const since = request.addedSince ?? -Infinity;
    const addedSince = this.#parts.map(({ orders }) => seek(orders.distinctDates, since, 0));
    const key = JSON.stringify({ ...request, addedSince, offset: 0, limit: 0 });
    const known = this.#listings.get(key);
    if (known && (!known.downloads || known.downloads.deref() === context.downloads)) return known;
    const listing = this.#list(request, context);
    this.#listings.set(key, listing);
    return listing;
  }

  #list(request: SearchRequest, { downloads, sets }: SearchContext, wanted?: number): Listing {
    const sortable = this.#sortableBy(downloads);
    const { hits, guess } = find(request, withSets(this.#parts, sets), sortable.downloads);
    const counted = this.#parts.map(({ segment }, at) => ({
      segment,
      ids: hits[at]?.ids ?? new Int32Array(),
    }));
    const byDownloads = request.downloaded || request.sort?.some(({ by }) => by === 'downloads');
    return {
      order: jointOrder(hits, request, sortable, wanted),
      total: counted.reduce((sum, { ids }) => sum + ids.length, 0),
      facets: facetsOf(request, counted),
      guess,
      downloads: byDownloads ? new WeakRef(downloads) : undefined,
    };
  }

  #sortableBy(downloads: Downloads): Sortable {
    if (this.#sortable?.of !== downloads) {
      const parts = this.#parts;
      this.#sortable = { of: downloads, parts, downloads: byPart(parts, downloads) };
    }
    return this.#sortable;
  }
}
