import { gather, radixSorted, upTo } from '../../base/typed-lists/id-sets.js';
import type { SearchResult } from '../search-index.js';
import type { SearchRequest } from '../search-request.js';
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
export function facetsOf(
  { facets = [], facetLimit = Infinity }: SearchRequest,
  hits: readonly Counted[],
): SearchResult['facets'] {
  const entries = facets.map((field) => [
    field,
    talliesOf(field, hits)
      .flatMap((tally) => mostFrequent(tally, facetLimit))
      .sort((a, b) => b.count - a.count || alphabetically(a, b))
      .slice(0, facetLimit)
      .map(plainCount),
  ]);
  return Object.fromEntries(entries);
}

function mostFrequent(tally: Tally, limit: number): SortableCount[] {
  const present = presentIn(tally);
  const keys = gather(tally.counts, present).map((count) => ~count);
  const top = radixSorted(upTo(keys.length), keys).subarray(0, limit);
  return Array.from(top, (at) => countAt(tally, present[at] ?? 0));
}
