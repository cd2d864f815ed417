import { type IdSet, keep, seek, shortened, union } from '../../base/typed-lists/id-sets.js';
import { increment } from '../../base/typed-lists/int-lists.js';
import type { Clause } from '../query/query.js';
import type { Guess } from '../search-request.js';

export interface Hits {
  readonly ids: IdSet;
  /** One for each of `ids`. Absent when they are all 0. */
  readonly scores?: Float32Array;
}

export interface Finding {
  /** The hits of each part of the index. Scores compare across parts. */
  readonly hits: readonly Hits[];
  readonly guess?: Guess;
}

/** Part of a query, bound to a segment. It looks only among the books that it is given. */
export interface Matcher {
  /** About how many books it finds. The rarest part of a query goes first. */
  readonly cost: number;
  /** The score of a perfect match. */
  readonly weight: number;
  /** Drops books that the posting lists rule out. What is left may still not match. */
  narrow(within: IdSet): IdSet;
  match(within: IdSet): Hits;
  /**
   * Whether the posting lists alone mostly decide a match, so that narrowing first would gain
   * nothing.
   */
  readonly isListed?: boolean;
}

export const NO_MATCH = -1;

/** Keeps the candidates whose score isn't `NO_MATCH`. */
export function scored(candidates: IdSet, score: (id: number, at: number) => number): Hits {
  const ids = new Int32Array(candidates.length);
  const scores = new Float32Array(candidates.length);
  let count = 0;
  for (let at = 0; at < candidates.length; at++) {
    const id = candidates[at] ?? 0;
    const value = score(id, at);
    if (value === NO_MATCH) continue;
    ids[count] = id;
    scores[count++] = value;
  }
  return { ids: shortened(ids, count), scores: shortened(scores, count) };
}

/** The hits among `ids`, which must be a subset of them. */
export function restricted(hits: Hits, ids: IdSet): Hits {
  if (ids.length === hits.ids.length) return hits;
  return { ids, scores: hits.scores && addScores(new Float32Array(ids.length), ids, hits, 1) };
}

export function without(ids: IdSet, unwanted: IdSet): IdSet {
  if (unwanted.length === 0) return ids;
  const kept = new Int32Array(ids.length);
  let count = 0;
  for (let at = 0, cursor = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    cursor = seek(unwanted, id, cursor);
    if (unwanted[cursor] !== id) kept[count++] = id;
  }
  return kept.subarray(0, count);
}

export interface BoundClause extends Omit<Clause, 'query'> {
  readonly matcher: Matcher;
}

export function groupMatcher(clauses: readonly BoundClause[], size: number, least = 0): Matcher {
  const having = (occur: BoundClause['occur']): BoundClause[] =>
    clauses.filter((clause) => clause.occur === occur);
  const must = having('must').sort((a, b) => a.matcher.cost - b.matcher.cost);
  const should = having('should');
  const not = having('not');
  const needsOne = must.length === 0 && (should.length > 0 || not.length === 0);
  const weightOf = ({ matcher, boost = 1 }: BoundClause): number => matcher.weight * boost;

  const narrowed = (within: IdSet): IdSet =>
    must.reduce((ids, { matcher }) => (ids.length > 0 ? matcher.narrow(ids) : ids), within);

  const match = (within: IdSet): Hits => {
    const found = new Map<BoundClause, Hits>();
    const matchClause = (clause: BoundClause, among: IdSet): IdSet => {
      const hits = clause.matcher.match(among);
      found.set(clause, hits);
      return hits.ids;
    };
    let ids =
      must.length > 1 && !must.every(({ matcher }) => matcher.isListed) ? narrowed(within) : within;
    for (const clause of must) ids = matchClause(clause, ids);
    if (ids.length === 0) return { ids };
    const optional = should.map((clause) => matchClause(clause, ids));
    if (least > 1) ids = inAtLeast(least, optional, ids, size);
    else if (needsOne || least === 1) ids = union(optional, size);
    for (const { matcher } of not) ids = without(ids, matcher.match(ids).ids);
    return { ids, scores: summedScores(ids, found) };
  };

  const sum = (of: (clause: BoundClause) => number, among: readonly BoundClause[]): number =>
    among.reduce((total, clause) => total + of(clause), 0);
  return {
    cost: needsOne ? sum(({ matcher }) => matcher.cost, should) : (must[0]?.matcher.cost ?? size),
    weight: needsOne ? Math.max(0, ...should.map(weightOf)) : sum(weightOf, [...must, ...should]),
    narrow: (within) =>
      needsOne
        ? union(
            should.map(({ matcher }) => matcher.narrow(within)),
            size,
          )
        : narrowed(within),
    match,
  };
}

function inAtLeast(least: number, lists: readonly IdSet[], ids: IdSet, size: number): IdSet {
  const counts = new Int32Array(size);
  for (const list of lists) for (const id of list) increment(counts, id);
  return keep(ids, (id) => (counts[id] ?? 0) >= least);
}

function summedScores(ids: IdSet, found: ReadonlyMap<BoundClause, Hits>): Float32Array | undefined {
  let sums: Float32Array | undefined;
  for (const [{ boost = 1 }, hits] of found) {
    if (hits.scores) sums = addScores(sums ?? new Float32Array(ids.length), ids, hits, boost);
  }
  return sums;
}

function addScores(sums: Float32Array, ids: IdSet, hits: Hits, boost: number): Float32Array {
  for (let at = 0, cursor = 0; at < ids.length && cursor < hits.ids.length; ) {
    const id = ids[at] ?? 0;
    const hit = hits.ids[cursor] ?? 0;
    if (id < hit) at = seek(ids, hit, at + 1);
    else if (hit < id) cursor = seek(hits.ids, id, cursor + 1);
    else {
      sums[at] = (sums[at] ?? 0) + (hits.scores?.[cursor++] ?? 0) * boost;
      at++;
    }
  }
  return sums;
}
