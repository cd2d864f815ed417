import { ranksIn, type Steps, sortedPositions, times } from '../../base/slicing/steps.js';
import { radixSorted } from '../../base/typed-lists/id-sets.js';
import { firstOf } from '../../base/typed-lists/int-lists.js';
import type { TextList } from '../../base/typed-lists/text-list.js';
import type { ColumnName, Segment } from './segment.js';

/**
 * Each book's rank by title, series and date, so that sorting hits only compares small integers.
 */
export interface Orders {
  /** Of equal titles the newest comes first. Dates compare across segments, and ids don't. */
  readonly byTitle: Int32Array;
  readonly titleRanks: Int32Array;
  /** Each book's sort key, for comparing books of two segments. Ranks compare only within one. */
  readonly titleKeys: TextList;
  /** Series in reading order, then the other books by title. It ranks equally good hits. */
  readonly bySeries: Int32Array;
  readonly seriesRanks: Int32Array;
  /** Equal for equal dates. */
  readonly dateRanks: Int32Array;
  /** Ascending, each once. */
  readonly distinctDates: Float64Array;
}

/** As an unsigned key it is the largest, so books without a value come last in both directions. */
export const MISSING = -1;

export function* buildOrders(segment: Segment, titleKeys: TextList): Steps<Orders> {
  const dated = yield* dateOrder(segment.dates.subarray(0, segment.all.length));
  const newestFirst = radixSorted(
    segment.all,
    dated.dateRanks.map((rank) => ~rank),
  );
  const byTitle = yield* titleKeys.sorted(newestFirst);
  let bySeries = byTitle;
  for (const name of ['position', 'series'] as const) {
    const ranks = columnKeys(segment, name, segment.all);
    yield;
    bySeries = radixSorted(bySeries, ranks);
    yield;
  }
  return {
    byTitle,
    titleRanks: ranksIn(byTitle),
    bySeries,
    seriesRanks: ranksIn(bySeries),
    titleKeys,
    ...dated,
  };
}

function* dateOrder(dates: Float64Array): Steps<Pick<Orders, 'dateRanks' | 'distinctDates'>> {
  const order = yield* sortedPositions(dates);
  const dateRanks = new Int32Array(dates.length);
  const distinct = new Float64Array(dates.length);
  let count = 0;
  yield* times(order.length, (at) => {
    const id = order[at] ?? 0;
    const date = dates[id] ?? 0;
    if (date !== distinct[count - 1]) distinct[count++] = date;
    dateRanks[id] = count - 1;
  });
  return { dateRanks, distinctDates: distinct.subarray(0, count) };
}

export function columnKeys(segment: Segment, name: ColumnName, ids: Int32Array): Int32Array {
  const { rows } = segment.columns[name];
  const keys = new Int32Array(ids.length);
  for (let at = 0; at < ids.length; at++) keys[at] = firstOf(rows, ids[at] ?? 0) ?? MISSING;
  return keys;
}
