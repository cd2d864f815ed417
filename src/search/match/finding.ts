import { EVERYTHING, type Query } from '../query/query.js';
import type { SearchRequest } from '../search-request.js';
import type { Segment } from '../segment/segment.js';
import { filtered } from './filters.js';
import { type Hits, restricted } from './matcher.js';
import { ranked } from './query-runner.js';
import { readingsOf } from './readings.js';

export interface Finding {
  /** The reading that found the hits, or else the strictest. */
  readonly query: Query;
  readonly hits: Hits;
}

/** The reading is chosen before filtering, so that a facet's count is what its link then shows. */
export function find(
  request: SearchRequest,
  segment: Segment,
  downloads: ReadonlyMap<number, number>,
): Finding {
  const { query, hits } = firstReading(request, segment);
  return { query, hits: restricted(hits, filtered(hits.ids, request, segment, downloads)) };
}

function firstReading({ query: text, operator, fields }: SearchRequest, segment: Segment): Finding {
  let strictest: Query | undefined;
  for (const query of readingsOf(text ?? '', operator, segment.vocabulary)) {
    const hits = ranked(query, { segment, library: segment, fields });
    if (hits.ids.length > 0) return { query, hits };
    strictest ??= query;
  }
  return { query: strictest ?? EVERYTHING, hits: { ids: new Int32Array() } };
}
