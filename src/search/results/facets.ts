import { gather, type IdSet, radixSorted, upTo } from '../../base/typed-lists/id-sets.js';
import { tally } from '../../base/typed-lists/int-lists.js';
import type { SearchResult } from '../search-index.js';
import type { SearchRequest, ValueCount } from '../search-request.js';
import { type Column, valueKey } from '../segment/column.js';
import type { Segment } from '../segment/segment.js';

export interface Counted {
  readonly segment: Segment;
  readonly ids: IdSet;
}

/** Counts the library's hits, and the live ones if there are any, together. */
export function facetsOf(
  request: SearchRequest,
  indexed: Counted,
  live?: Counted,
): SearchResult['facets'] {
  const entries = (request.facets ?? []).map((field) => {
    const column = indexed.segment.columns[field];
    const counts = countsOf(column, indexed);
    const more = live && countsOf(live.segment.columns[field], live);
    const liveValues = live?.segment.columns[field].values ?? [];
    const added = liveValues.map((value, at) => ({ value, count: more?.[at] ?? 0 }));
    return [field, mostFrequent(column, counts, added, request.facetLimit)];
  });
  return Object.fromEntries(entries);
}

function countsOf(column: Column, { segment, ids }: Counted): Int32Array {
  if (ids.length === segment.all.length) return column.counts.slice();
  return tally(column.rows, ids, column.values.length);
}

function mostFrequent(
  column: Column,
  counts: Int32Array,
  added: readonly ValueCount[],
  limit = Infinity,
): ValueCount[] {
  const unknown: ValueCount[] = [];
  for (const { value, count } of added) {
    const number = column.numbers.get(valueKey(value));
    if (number !== undefined) counts[number] = (counts[number] ?? 0) + count;
    else if (count > 0) unknown.push({ value, count });
  }
  const present: number[] = [];
  for (let number = 0; number < counts.length; number++) if (counts[number]) present.push(number);
  const keys = gather(counts, new Int32Array(present)).map((count) => ~count);
  const known = Array.from(radixSorted(upTo(keys.length), keys).subarray(0, limit), (at) => {
    const number = present[at] ?? 0;
    return { value: column.values[number] ?? '', count: counts[number] ?? 0 };
  });
  return [...known, ...unknown].sort((a, b) => b.count - a.count).slice(0, limit);
}
