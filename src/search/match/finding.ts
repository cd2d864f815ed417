import { EVERYTHING, type Query } from '../query/query.js';
import type { Guess, SearchRequest } from '../search-request.js';
import type { Parts } from '../segment/part.js';
import { filtered } from './filters.js';
import { type Hits, restricted } from './matcher.js';
import { ranked } from './query-runner.js';
import { readingsOf } from './readings.js';

export interface Finding {
  /** The reading that found the hits, or else the strictest. */
  readonly query: Query;
  /** For each part, among its living books. Scores compare across parts. */
  readonly hits: readonly Hits[];
  readonly guess?: Guess;
}

/**
 * The reading is chosen before filtering, so that a facet's count is what its link then shows.
 * `downloads` has the counts of each part's books.
 */
export function find(
  request: SearchRequest,
  parts: Parts,
  downloads: readonly ReadonlyMap<number, number>[],
): Finding {
  const { query, hits } = firstReading(request, parts);
  const passing = parts.map(({ segment }, at) => {
    const found = hits[at] ?? { ids: new Int32Array() };
    return restricted(found, filtered(found.ids, request, segment, downloads[at] ?? new Map()));
  });
  return { query, hits: passing };
}

function firstReading(request: SearchRequest, parts: Parts): Pick<Finding, 'query' | 'hits'> {
  const { fields } = request;
  const [{ segment: library }] = parts;
  let strictest: Query | undefined;
  for (const query of readingsOf(request, library.vocabulary)) {
    const hits = parts.map(({ segment, alive }) =>
      ranked(query, { segment, library, fields }, alive),
    );
    if (hits.some(({ ids }) => ids.length > 0)) return { query, hits };
    strictest ??= query;
  }
  return { query: strictest ?? EVERYTHING, hits: [] };
}
