import { gather, radixSorted, upTo } from '../../base/typed-lists/id-sets.js';
import type { Hits } from '../match/matcher.js';
import type { SearchResult } from '../search-index.js';
import type { SearchRequest, Sort } from '../search-request.js';
import { columnKeys, MISSING, type Orders } from '../segment/orders.js';
import type { Segment } from '../segment/segment.js';
import type { Built } from '../segment/segment-builder.js';

/** Hits in the order asked for. `scores` is absent when they are all 0. */
export interface Ordered {
  readonly ids: Int32Array;
  readonly scores?: Float32Array;
}

const LARGEST = 2 ** 31 - 1;

export function inOrder(
  hits: Hits,
  { sort }: SearchRequest,
  { segment, orders }: Built,
  downloads: ReadonlyMap<number, number>,
): Ordered {
  const sorts = sort?.length ? sort : [{ by: 'relevance' } as const];
  return ordered(hits, { segment, orders, sorts, downloads });
}

export function pageOf(
  { ids, scores }: Ordered,
  offset: number,
  limit: number,
): SearchResult['hits'] {
  const page = [];
  for (let at = offset; at < Math.min(offset + limit, ids.length); at++) {
    page.push({ id: ids[at] ?? 0, score: scores?.[at] ?? 0 });
  }
  return page;
}

export interface Ordering {
  readonly segment: Segment;
  readonly orders: Orders;
  readonly sorts: readonly Sort[];
  readonly downloads: ReadonlyMap<number, number>;
}

/** Stable sorts, from the last criterion to the first, in time proportional to the hits. */
export function ordered(hits: Hits, ordering: Ordering): Ordered {
  const { orders, sorts } = ordering;
  const ranked = hits.scores !== undefined && sorts.some(({ by }) => by === 'relevance');
  const [order, places] = ranked
    ? [orders.byReading, orders.readingPlaces]
    : [orders.byTitle, orders.titlePlaces];
  const everything = hits.ids.length === order.length;
  let positions = everything ? order : radixSorted(upTo(hits.ids.length), gather(places, hits.ids));

  const plain = !ranked && sorts.length === 1 && sorts[0]?.by === 'title' && !sorts[0].descending;
  for (const sort of plain ? [] : sorts.toReversed()) {
    for (const keys of keysOf(sort, hits, ordering).reverse()) {
      positions = radixSorted(positions, isDescending(sort) ? reversed(keys) : keys);
    }
  }
  return {
    ids: everything ? positions : gather(hits.ids, positions),
    scores: hits.scores && new Float32Array(gather(bitsOf(hits.scores), positions).buffer),
  };
}

function isDescending({ by, descending }: Sort): boolean {
  return descending ?? by === 'relevance';
}

/** For each hit, the most significant key first. */
function keysOf({ by }: Sort, { ids, scores }: Hits, ordering: Ordering): Int32Array[] {
  const { segment, orders } = ordering;
  switch (by) {
    case 'relevance':
      return scores ? [bitsOf(scores).slice()] : [];
    case 'title':
      return [gather(orders.titlePlaces, ids)];
    case 'added':
      return [gather(orders.datePlaces, ids)];
    case 'downloads':
      return [ids.map((id) => Math.min(ordering.downloads.get(id) ?? 0, LARGEST))];
    case 'series':
      return [columnKeys(segment, 'series', ids), columnKeys(segment, 'position', ids)];
    default:
      return [columnKeys(segment, by, ids)];
  }
}

/** The bits of floats that aren't negative sort as the floats do. */
function bitsOf(scores: Float32Array): Int32Array {
  return new Int32Array(scores.buffer, scores.byteOffset, scores.length);
}

function reversed(keys: Int32Array): Int32Array {
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at] ?? MISSING;
    if (key !== MISSING) keys[at] = LARGEST - key;
  }
  return keys;
}
