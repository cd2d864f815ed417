import { gather, radixSorted, upTo } from '../../base/typed-lists/id-sets.js';
import type { Hits } from '../match/matcher.js';
import type { Sort } from '../search-request.js';
import { columnKeys, MISSING } from '../segment/orders.js';
import type { Built } from '../segment/segment-builder.js';

/** A segment's hits in the order asked for. `scores` is absent when they are all 0. */
export interface Ordered {
  readonly ids: Int32Array;
  readonly scores?: Float32Array;
}

export interface Ordering extends Pick<Built, 'segment' | 'orders'> {
  readonly sorts: readonly Sort[];
  /** Whether ties go in reading order, as those of scores do, and not by title. */
  readonly ranked: boolean;
  readonly downloads: ReadonlyMap<number, number>;
}

const LARGEST = 2 ** 31 - 1;
/**
 * Picking the best is quicker than sorting all when there are this many hits for each one wanted.
 */
const HITS_PER_WANTED = 16;

/** Sorts the hits. It may leave out all but the first `wanted`. */
export function ordered(hits: Hits, ordering: Ordering, wanted = Infinity): Ordered {
  const [sort, ...further] = ordering.sorts;
  const bestFirst = sort?.by === 'relevance' && isDescending(sort) && further.length === 0;
  const many = hits.ids.length > HITS_PER_WANTED * wanted;
  return bestFirst && many ? best(hits, ordering, wanted) : sorted(hits, ordering);
}

function best({ ids, scores }: Hits, { orders, ranked }: Ordering, wanted: number): Ordered {
  const ranks = ranked ? orders.seriesRanks : orders.titleRanks;
  const compare = (a: number, b: number): number =>
    (scores ? (scores[b] ?? 0) - (scores[a] ?? 0) : 0) ||
    (ranks[ids[a] ?? 0] ?? 0) - (ranks[ids[b] ?? 0] ?? 0);
  const kept: number[] = [];
  let worst: number | undefined;
  for (let at = 0; at < ids.length && wanted > 0; at++) {
    if (worst !== undefined && compare(at, worst) > 0) continue;
    if (kept.push(at) < 2 * wanted) continue;
    kept.sort(compare).length = wanted;
    worst = kept.at(-1);
  }
  const top = kept.sort(compare).slice(0, wanted);
  return {
    ids: Int32Array.from(top, (at) => ids[at] ?? 0),
    scores: scores && Float32Array.from(top, (at) => scores[at] ?? 0),
  };
}

/** Stable sorts, from the last criterion to the first, in time proportional to the hits. */
function sorted(hits: Hits, ordering: Ordering): Ordered {
  const { orders, sorts, ranked } = ordering;
  const [order, ranks] = ranked
    ? [orders.bySeries, orders.seriesRanks]
    : [orders.byTitle, orders.titleRanks];
  const everything = hits.ids.length === order.length;
  let positions = everything ? order : radixSorted(upTo(hits.ids.length), gather(ranks, hits.ids));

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

export function isDescending({ by, descending }: Sort): boolean {
  return descending ?? by === 'relevance';
}

/** The sort keys of all hits, the most significant first. */
function keysOf({ by }: Sort, { ids, scores }: Hits, ordering: Ordering): Int32Array[] {
  const { segment, orders } = ordering;
  switch (by) {
    case 'relevance':
      return scores ? [bitsOf(scores).slice()] : [];
    case 'title':
      return [gather(orders.titleRanks, ids)];
    case 'added':
      return [gather(orders.dateRanks, ids)];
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
