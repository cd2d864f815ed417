import { placesIn, type Steps, sortedPositions, times } from '../../base/slicing/steps.js';
import { radixSorted } from '../../base/typed-lists/id-sets.js';
import { firstOf } from '../../base/typed-lists/int-lists.js';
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

/** As an unsigned key it is the largest, so books without a value come last in both directions. */
export const MISSING = -1;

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

export function columnKeys(segment: Segment, name: ColumnName, ids: Int32Array): Int32Array {
  const { rows } = segment.columns[name];
  const keys = new Int32Array(ids.length);
  for (let at = 0; at < ids.length; at++) keys[at] = firstOf(rows, ids[at] ?? 0) ?? MISSING;
  return keys;
}
