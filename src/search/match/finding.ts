import { EVERYTHING, type Query } from '../query/query.js';
import type { SearchResult } from '../search-index.js';
import type { SearchRequest } from '../search-request.js';
import { type Ordered, ordered } from '../segment/orders.js';
import type { Segment } from '../segment/segment.js';
import type { Built } from '../segment/segment-builder.js';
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

export function inOrder(
  hits: Hits,
  { sort }: SearchRequest,
  { segment, orders }: Built,
  downloads: ReadonlyMap<number, number>,
): Ordered {
  const sorts = sort?.length ? sort : [{ by: 'relevance' } as const];
  return ordered(hits, { segment, orders, sorts, downloads });
}

export function pageOf(
  { ids, scores }: Ordered,
  offset: number,
  limit: number,
): SearchResult['hits'] {
  const page = [];
  for (let at = offset; at < Math.min(offset + limit, ids.length); at++) {
    page.push({ id: ids[at] ?? 0, score: scores?.[at] ?? 0 });
  }
  return page;
}
