import { gather, radixSorted, upTo } from '../../base/typed-lists/id-sets.js';
import { increment } from '../../base/typed-lists/int-lists.js';
import { isWanted, wantedPairs } from '../match/same-copy.js';
import type { SearchResult } from '../search-index.js';
import type { SearchRequest } from '../search-request.js';
import type { ColumnName } from '../segment/segment.js';
import { readSourceFormat, type SourceFormat } from '../segment/source-formats.js';
import {
  alphabetically,
  type Counted,
  countAt,
  plainCount,
  presentIn,
  type SortableCount,
  type Tally,
  talliesOf,
} from './tallies.js';

/** Counts the hits of all parts together. */
export function facetsOf(request: SearchRequest, hits: readonly Counted[]): SearchResult['facets'] {
  const { facets = [], facetLimit = Infinity } = request;
  const entries = facets.map((field) => [
    field,
    facetTallies(field, hits, request)
      .flatMap((tally) => mostFrequent(tally, facetLimit))
      .sort((a, b) => b.count - a.count || alphabetically(a, b))
      .slice(0, facetLimit)
      .map(plainCount),
  ]);
  return Object.fromEntries(entries);
}

/** Under a filter by source, a format counts only where that source has it, and the reverse. */
function facetTallies(
  field: ColumnName,
  hits: readonly Counted[],
  request: SearchRequest,
): Tally[] {
  if (field !== 'source' && field !== 'format') return talliesOf(field, hits);
  const other = field === 'source' ? 'format' : 'source';
  const wanted = wantedPairs(request);
  if (wanted[other].length === 0) return talliesOf(field, hits);
  const counts = (pair: SourceFormat): boolean => isWanted(pair, wanted, other);
  return talliesOf(field, hits, (books) => countsByPair(field, books, counts));
}

function countsByPair(
  field: keyof SourceFormat,
  { segment, ids }: Counted,
  isCounted: (pair: SourceFormat) => boolean,
): Int32Array {
  const { [field]: column, sourceFormat: sourceFormats } = segment.columns;
  const numbers = sourceFormats.values
    .map(readSourceFormat)
    .map((pair) => (isCounted(pair) ? column.numbers.get(column.keyOf(pair[field])) : undefined));
  const counts = new Int32Array(column.values.length);
  const lastCounted = new Int32Array(counts.length).fill(-1);
  const { starts, items } = sourceFormats.rows;
  for (const id of ids) {
    for (let at = starts[id] ?? 0; at < (starts[id + 1] ?? 0); at++) {
      const number = numbers[items[at] ?? 0];
      if (number === undefined || lastCounted[number] === id) continue;
      lastCounted[number] = id;
      increment(counts, number);
    }
  }
  return counts;
}

function mostFrequent(tally: Tally, limit: number): SortableCount[] {
  const present = presentIn(tally);
  const keys = gather(tally.counts, present).map((count) => ~count);
  const top = radixSorted(upTo(keys.length), keys).subarray(0, limit);
  return Array.from(top, (at) => countAt(tally, present[at] ?? 0));
}
