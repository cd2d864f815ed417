import { type IdSet, inAny } from '../../base/typed-lists/id-sets.js';
import { type Clause, group, leavesOf, type Query } from '../query/query.js';
import type { SearchRequest } from '../search-request.js';
import type { Parts, Searched } from '../segment/part.js';
import { termId, UNKNOWN } from '../segment/vocabulary.js';
import { filterQueryOf } from './filters.js';
import { matching } from './query-runner.js';
import { TermTest } from './term-test.js';

export function searchedOf(
  parts: Parts,
  request: SearchRequest,
  clauses: readonly Clause[] = [],
): Searched[] {
  const sources = sourceConditions(request, clauses);
  return parts.map(({ segment, alive, sets }) => {
    const { length } = segment.all;
    const living = (ids: IdSet): IdSet => {
      if (alive.length === length) return ids;
      return ids.length === length ? alive : inAny(ids, [alive]);
    };
    return { segment, sets, among: (ids) => matching(sources, segment, living(ids)) };
  });
}

/** The conditions of the path, the filters and the query that restrict only the source. */
function sourceConditions(request: SearchRequest, clauses: readonly Clause[]): Query[] {
  if (!request.filters?.source && !request.filterQueries?.length && clauses.length === 0) return [];
  const slug = request.chosen?.includes('source') ? undefined : request.filters?.source;
  const ofPath: Query[] = slug
    ? [{ kind: 'value', field: 'source', value: slug, prefix: false }]
    : [];
  const filters = (request.filterQueries ?? []).map(
    (filter) => filterQueryOf(filter, request).query,
  );
  const needed = clauses.filter(({ occur }) => occur !== 'should');
  const isAboutSources = (condition: Query): boolean =>
    leavesOf(condition).every((leaf) => leaf.kind === 'value' && leaf.field === 'source');
  return [...ofPath, ...filters, ...needed.map((clause) => group([clause]))].filter(isAboutSources);
}

/** The words of the searched books. */
export interface KnownTerms {
  /** Whether one of them has the term. */
  has(term: string): boolean;
  /** Quicker, and also true for some terms that only other books have. */
  mayHave(term: string): boolean;
}

export function knownTermsOf(parts: readonly Searched[]): KnownTerms {
  const has = ({ segment: { vocabulary, postings }, among }: Searched, term: string): boolean =>
    new TermTest({ term }, vocabulary)
      .wholeTerms()
      .some(
        (id) => hasAny(postings.inMetadata(id), among) || hasAny(postings.inDescription(id), among),
      );
  return {
    has: (term) => parts.some((part) => has(part, term)),
    mayHave: (term) => parts.some(({ segment }) => termId(segment.vocabulary, term) !== UNKNOWN),
  };
}

/**
 * Whether the list has a searched book. It is read in growing pieces, as the first mostly has one.
 */
function hasAny(list: ArrayLike<number>, among: Searched['among']): boolean {
  for (let start = 0, length = 16; start < list.length; start += length, length *= 16) {
    const piece = new Int32Array(Math.min(length, list.length - start));
    if (among(piece.map((_, at) => list[start + at] ?? 0)).length > 0) return true;
  }
  return false;
}
