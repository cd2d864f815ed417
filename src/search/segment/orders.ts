import { placesIn, type Steps, sortedPositions, times } from '../../base/slicing/steps.js';
import { gather, radixSorted, upTo } from '../../base/typed-lists/id-sets.js';
import { firstOf } from '../../base/typed-lists/int-lists.js';
import type { Hits } from '../match/matcher.js';
import type { Sort } from '../search-request.js';
import type { ColumnName, Segment } from './segment.js';

/** What makes every order a sort of small integers. */
export interface Orders {
  readonly byTitle: Int32Array;
  readonly titlePlaces: Int32Array;
  /** Series in reading order, then the other books by title. It ranks equally good hits. */
  readonly byReading: Int32Array;
  readonly readingPlaces: Int32Array;
  /** Equal for equal dates. */
  readonly datePlaces: Int32Array;
  /** Ascending, each once. */
  readonly distinctDates: readonly number[];
}

/** Hits in the order asked for. `scores` is absent when they are all 0. */
export interface Ordered {
  readonly ids: Int32Array;
  readonly scores?: Float32Array;
}

/** As an unsigned key it is the largest, so books without a value come last in both directions. */
const MISSING = -1;
const LARGEST = 2 ** 31 - 1;

export function* buildOrders(segment: Segment, titleKeys: readonly string[]): Steps<Orders> {
  const byTitle = yield* sortedPositions(titleKeys);
  let byReading = byTitle;
  for (const name of ['position', 'series'] as const) {
    const keys = columnKeys(segment, name, segment.all);
    yield;
    byReading = radixSorted(byReading, keys);
    yield;
  }
  return {
    byTitle,
    titlePlaces: placesIn(byTitle),
    byReading,
    readingPlaces: placesIn(byReading),
    ...(yield* dateOrder(segment.dates.subarray(0, segment.all.length))),
  };
}

function* dateOrder(dates: Float64Array): Steps<Pick<Orders, 'datePlaces' | 'distinctDates'>> {
  const order = yield* sortedPositions(dates);
  const datePlaces = new Int32Array(dates.length);
  const distinctDates: number[] = [];
  yield* times(order.length, (at) => {
    const id = order[at] ?? 0;
    const date = dates[id] ?? 0;
    if (date !== distinctDates.at(-1)) distinctDates.push(date);
    datePlaces[id] = distinctDates.length - 1;
  });
  return { datePlaces, distinctDates };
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

function columnKeys(segment: Segment, name: ColumnName, ids: Int32Array): Int32Array {
  const { rows } = segment.columns[name];
  const keys = new Int32Array(ids.length);
  for (let at = 0; at < ids.length; at++) keys[at] = firstOf(rows, ids[at] ?? 0) ?? MISSING;
  return keys;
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
