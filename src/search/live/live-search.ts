import { type IdSet, keep, seek } from '../../base/typed-lists/id-sets.js';
import { mapSets } from '../book-sets.js';
import { filtered } from '../match/filters.js';
import { find } from '../match/finding.js';
import { type Hits, restricted, without } from '../match/matcher.js';
import { facetsOf } from '../results/facets.js';
import { byPart, type IndexPart, type IndexParts, idAt, partOf } from '../results/index-part.js';
import { jointOrder, pageOf, type ScoredDoc, type Sortable } from '../results/joint-order.js';
import type { ExtraDocument, SearchContext, SearchResult } from '../search-index.js';
import type { SearchRequest } from '../search-request.js';
import { valuesOf } from '../segment/column.js';
import { documentIn, keywordsIn } from '../segment/segment.js';

interface Member {
  /** Its id in the whole index, not in the segment of live hits. */
  readonly id: number;
  readonly document: ExtraDocument;
  readonly date: number;
}

const NO_HITS: Hits = { ids: new Int32Array() };

/** The live hits go into a small segment, which is searched as one more part of the index. */
export function searchWithLive(
  request: SearchRequest,
  context: SearchContext,
  indexed: IndexParts,
  indexedDownloads: Sortable['downloads'],
): SearchResult {
  const foundLive = byPart(indexed, context.foundLive ?? new Map<number, readonly string[]>());
  const members = membersOf(indexed, foundLive, context.extra ?? []);
  const live = livePart(members, context);
  const counts = new Map(members.map(({ id }, at) => [at, context.downloads.get(id) ?? 0]));
  const parts: IndexParts = [...indexed, live];
  const sortable = { parts, downloads: [...indexedDownloads, counts] };

  const found = find(request, parts, sortable.downloads);
  const own = foundLive.map((books, at) => {
    const hits = found.hits[at] ?? NO_HITS;
    return restricted(hits, without(hits.ids, Int32Array.from(books.keys()).sort()));
  });
  // A live hit needn't match the query, only the filters.
  const filters = { ...request, query: undefined };
  const passing = filtered(live.alive, filters, live, counts);
  const trailing = keep(passing, (at) => members[at]?.document.trailing === true);
  const matched = found.hits[indexed.length] ?? NO_HITS;
  const leading = [...own, withScores(without(passing, trailing), matched)];

  const end = request.offset + request.limit;
  const leadingCount = leading.reduce((sum, { ids }) => sum + ids.length, 0);
  const last = Array.from(trailing, (id) => ({ part: indexed.length, id, score: 0 }));
  const page = [
    ...pageOf(jointOrder(leading, request, sortable, end), sortable, request),
    ...last.slice(Math.max(request.offset - leadingCount, 0), Math.max(end - leadingCount, 0)),
  ];
  const idOf = (hit: ScoredDoc): number =>
    hit.part < indexed.length ? idAt(indexed, hit) : (members[hit.id]?.id ?? 0);
  const counted = parts.map(({ segment }, at) => ({ segment, ids: own[at]?.ids ?? passing }));
  return {
    total: leadingCount + trailing.length,
    hits: page.map((hit) => ({ id: idOf(hit), score: hit.score })),
    facets: facetsOf(filters, counted),
    ...(found.guess && { guess: found.guess }),
  };
}

function livePart(members: readonly Member[], { sets }: SearchContext): IndexPart {
  const part = partOf(
    members.map(({ document }) => document),
    Float64Array.from(members, ({ date }) => date),
  );
  const amongMembers = (ids: Iterable<number>): number[] => {
    const wanted = new Set(ids);
    return members.flatMap(({ id }, at) => (wanted.has(id) ? at : []));
  };
  return { ...part, sets: sets && mapSets(sets, amongMembers) };
}

function membersOf(
  indexed: IndexParts,
  foundLive: readonly ReadonlyMap<number, readonly string[]>[],
  extra: readonly ExtraDocument[],
): Member[] {
  const known = indexed.flatMap(({ segment }, part) =>
    Array.from(foundLive[part] ?? [], ([id, slugs]) => {
      const stored = documentIn(segment, id);
      const sources = [...stored.sources, ...slugs];
      const sourceFormats = valuesOf(segment.columns.sourceFormat, id);
      const document = { ...stored, sources, sourceFormats, keywords: keywordsIn(segment, id) };
      return { id: idAt(indexed, { part, id }), document, date: segment.dates[id] ?? 0 };
    }),
  );
  const first = idAt(indexed, { part: indexed.length, id: 0 });
  // A book that no crawl has seen has no date, and counts as the oldest.
  return [...known, ...extra.map((document, at) => ({ id: first + at, document, date: 0 }))];
}

/** What a source answered with is a hit even where our own matching misses it, then scoring 0. */
function withScores(ids: IdSet, matched: Hits): Hits {
  const scoreOf = (id: number): number => {
    const at = seek(matched.ids, id, 0);
    return matched.ids[at] === id ? (matched.scores?.[at] ?? 0) : 0;
  };
  return { ids, scores: matched.scores && Float32Array.from(ids, scoreOf) };
}
