import { type IdSet, keep, upTo } from '../../base/typed-lists/id-sets.js';
import { tally } from '../../base/typed-lists/int-lists.js';
import type { ValueCount } from '../search-request.js';
import type { Column } from '../segment/column.js';
import type { ColumnName, Segment } from '../segment/segment.js';

export interface Counted {
  readonly segment: Segment;
  readonly ids: IdSet;
}

/** How many of one segment's books have each value of a field. */
export interface Tally {
  readonly column: Column;
  /** By value. */
  readonly counts: Int32Array;
}

/**
 * A value of several segments is counted in the first whose books have it, and spelled as there.
 */
export function talliesOf(
  name: ColumnName,
  books: readonly Counted[],
  count = (each: Counted) => countsOf(name, each),
): Tally[] {
  const tallies: Tally[] = [];
  for (const each of books) {
    const column = each.segment.columns[name];
    const counts = count(each);
    for (const earlier of tallies) moveShared({ column, counts }, earlier);
    tallies.push({ column, counts });
  }
  return tallies;
}

function countsOf(name: ColumnName, { segment, ids }: Counted): Int32Array {
  const { counts, rows, values } = segment.columns[name];
  return ids.length === segment.all.length ? counts.slice() : tally(rows, ids, values.length);
}

function moveShared(from: Tally, to: Tally): void {
  for (const number of presentIn(from)) {
    const same = numberIn(to, from.column.values[number] ?? '');
    if (same === undefined) continue;
    to.counts[same] = (to.counts[same] ?? 0) + (from.counts[number] ?? 0);
    from.counts[number] = 0;
  }
}

/** Undefined unless the value is counted here. */
export function numberIn({ column, counts }: Tally, value: string): number | undefined {
  const number = column.numbers.get(column.keyOf(value));
  return number !== undefined && counts[number] ? number : undefined;
}

/** The numbers of the values that are counted here, in alphabetical order. */
export function presentIn({ counts }: Tally): Int32Array {
  return keep(upTo(counts.length), (number) => counts[number] !== 0);
}

export interface SortableCount extends ValueCount {
  readonly sortKey: string;
}

export function countAt({ column, counts }: Tally, number: number): SortableCount {
  return {
    value: column.values[number] ?? '',
    count: counts[number] ?? 0,
    sortKey: column.sortKeys.at(number),
  };
}

export function alphabetically(a: SortableCount, b: SortableCount): number {
  return Number(a.sortKey > b.sortKey) - Number(a.sortKey < b.sortKey);
}

export function plainCount({ value, count }: ValueCount): ValueCount {
  return { value, count };
}
