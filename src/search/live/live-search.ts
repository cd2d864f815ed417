import { runAtOnce } from '../../base/slicing/steps.js';
import { type IdSet, keep } from '../../base/typed-lists/id-sets.js';
import { filtered } from '../match/filters.js';
import { find } from '../match/finding.js';
import { restricted, without } from '../match/matcher.js';
import { ranked } from '../match/query-runner.js';
import { facetsOf } from '../results/facets.js';
import { inOrder, pageOf } from '../results/ordering.js';
import type { ExtraDocument, SearchContext, SearchResult } from '../search-index.js';
import type { SearchRequest } from '../search-request.js';
import { wholeOf } from '../segment/part.js';
import { documentIn, keywordsIn, type Segment } from '../segment/segment.js';
import { type Built, SegmentBuilder } from '../segment/segment-builder.js';

interface Member {
  /** As the caller knows it. */
  readonly id: number;
  readonly document: ExtraDocument;
  /** Known for a hit of the index's own; absent for a live one. */
  readonly score?: number;
}

/**
 * The live hits, and those of the index's hits that could be on the page, go into a small segment.
 * There the same code that serves the library scores, filters, counts and orders them.
 */
export function searchWithLive(
  request: SearchRequest,
  context: SearchContext,
  library: Built,
): SearchResult {
  const { segment } = library;
  const live = liveMembers(context, segment);
  const found = find(request, [wholeOf(segment)], [context.downloads]);
  const [indexedHits = { ids: new Int32Array() }] = found.hits;
  const vouched = Int32Array.from(context.vouched?.keys() ?? []).sort();
  const own = restricted(indexedHits, without(indexedHits.ids, vouched));

  // Live hits push an indexed one back by at most their number.
  const skipped = Math.min(Math.max(request.offset - live.length, 0), own.ids.length);
  const ownOrder = inOrder(own, request, library, context.downloads);
  const near = pageOf(ownOrder, skipped, request.offset - skipped + request.limit);
  const members: Member[] = [
    ...near.map(({ id, score }) => ({ id, score, document: indexed(segment, id) })),
    ...live,
  ].sort((a, b) => a.id - b.id);

  const small = segmentOf(members, segment);
  const { all } = small.segment;
  const downloads = new Map(members.map(({ id }, at) => [at, context.downloads.get(id) ?? 0]));
  const liveIds = keep(all, (at) => members[at]?.score === undefined);
  const passing = filtered(liveIds, request, small.segment, downloads);

  const scores = Float32Array.from(members, ({ score }) => score ?? 0);
  const matched = ranked(found.query, { ...request, segment: small.segment, library: segment });
  matched.ids.forEach((at, place) => {
    if (members[at]?.score === undefined) scores[at] = matched.scores?.[place] ?? 0;
  });

  const trailing = keep(passing, (at) => members[at]?.document.trailing === true);
  const leading: IdSet = without(without(all, without(liveIds, passing)), trailing);
  const hits = restricted(
    { ids: all, scores: matched.scores || own.scores ? scores : undefined },
    leading,
  );
  const order = [...inOrder(hits, request, small, downloads).ids, ...trailing];
  const start = request.offset - skipped;
  return {
    total: own.ids.length + passing.length,
    hits: order
      .slice(start, start + request.limit)
      .map((at) => ({ id: members[at]?.id ?? 0, score: scores[at] ?? 0 })),
    facets: facetsOf(request, { segment, ids: own.ids }, { segment: small.segment, ids: passing }),
  };
}

function liveMembers({ vouched, extra = [] }: SearchContext, library: Segment): Member[] {
  const known = [...(vouched ?? [])].map(([id, slugs]) => {
    const document = indexed(library, id);
    return { id, document: { ...document, sources: [...document.sources, ...slugs] } };
  });
  return [...known, ...extra.map((document, at) => ({ id: library.all.length + at, document }))];
}

function indexed(library: Segment, id: number): ExtraDocument {
  return { ...documentIn(library, id), keywords: keywordsIn(library, id) };
}

function segmentOf(members: readonly Member[], library: Segment): Built {
  const builder = new SegmentBuilder();
  for (const { document } of members) builder.add(document);
  // A book that no crawl has seen has no date, and counts as the oldest.
  return runAtOnce(builder.finish(Float64Array.from(members, ({ id }) => library.dates[id] ?? 0)));
}
