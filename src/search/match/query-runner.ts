import { type IdSet, inAny, seek, upTo } from '../../base/typed-lists/id-sets.js';
import { lengthOf } from '../../base/typed-lists/int-lists.js';
import type { BookSets } from '../book-sets.js';
import { allOf, type InSet, leavesOf, type Query, type Word } from '../query/query.js';
import { parseQuery } from '../query/query-parser.js';
import { QueryError, type SearchRequest, type TextField } from '../search-request.js';
import type { Searched } from '../segment/part.js';
import type { Segment } from '../segment/segment.js';
import { startingWith, termId, UNKNOWN, type Vocabulary } from '../segment/vocabulary.js';
import { Budget } from './budget.js';
import { groupMatcher, type Hits, type Matcher, restricted } from './matcher.js';
import { namedSets } from './named-sets.js';
import { shortlist } from './shortlist.js';
import { TermTest } from './term-test.js';
import {
  literalMatcher,
  phraseMatcher,
  type TextScope,
  type WeightedText,
  wordMatcher,
} from './text-matchers.js';
import { titleFit } from './title-fit.js';
import { presentMatcher, rangeMatcher, selector, valueMatcher } from './value-matchers.js';

const FIELD_WEIGHTS: Readonly<Record<TextField, number>> = {
  title: 1,
  author: 0.9,
  series: 0.6,
  subject: 0.4,
  publisher: 0.3,
  description: 0.2,
};

/** The score of a title typed with all its punctuation. It beats any match of the words alone. */
const LITERAL_TITLE = 20;

const MOST_FITTED = 3000;
/** Saved queries may name each other, so each one that is read counts against the budget. */
const SAVED_QUERY_CHECKS = 1000;

/** What finding the terms of `word~1` and `word~2` costs, in checks, among many terms. */
const FUZZY_CHECKS = [0, 4000, 80_000];

export interface Ranking {
  /** The segment in which a term's rarity is measured, so that all segments score alike. */
  readonly base: Segment;
  readonly fields?: SearchRequest['fields'];
  readonly budget?: Budget;
  readonly sets?: BookSets<number>;
}

interface Scope extends TextScope, Pick<Ranking, 'sets'> {
  /** The shelves whose saved queries this one is part of. */
  readonly inside: readonly string[];
}

/** The books that match all of the queries, with no regard to rank. */
export function matching(
  queries: readonly Query[],
  segment: Segment,
  within: IdSet,
  options: Omit<Ranking, 'base'> = {},
): IdSet {
  if (queries.length === 0) return within;
  const scope = scopeOf(segment, { ...options, base: segment }, false);
  return matcherOf(allOf(queries), scope).match(within).ids;
}

/** All searched books that match, each with its score. */
export function ranked(query: Query, { segment, among, sets }: Searched, ranking: Ranking): Hits {
  const scope = scopeOf(segment, { ...ranking, sets }, true);
  const matcher = matcherOf(query, scope);
  const found = matcher.match(segment.all);
  const { ids, scores } = restricted(found, among(found.ids));
  if (!scores || ids.length === 0) return { ids };

  const weight = matcher.weight || 1;
  for (let at = 0; at < ids.length; at++) scores[at] = (scores[at] ?? 0) / weight;
  const fit = titleFit(query, scope);
  for (const at of mostPromising(ids, scores, segment)) {
    scores[at] = (scores[at] ?? 0) + fit(ids[at] ?? 0);
  }
  const literal = leavesOf(query).find(({ kind }) => kind === 'literal');
  for (const id of literal ? matcherOf(literal, scope).match(ids).ids : []) {
    scores[seek(ids, id, 0)] = LITERAL_TITLE;
  }
  return { ids, scores };
}

/**
 * The indexes in `ids` of the hits whose titles may fit best: short ones, with the words in them.
 */
function mostPromising(ids: IdSet, scores: Float32Array, segment: Segment): IdSet {
  if (ids.length <= MOST_FITTED) return upTo(ids.length);
  const grades = new Uint8Array(ids.length);
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    const length = segment.mainTitleLengths[id] || lengthOf(segment.titleTerms, id);
    grades[at] = Math.min(length, 50) + 200 * Math.max(1 - (scores[at] ?? 0), 0);
  }
  return shortlist(grades, MOST_FITTED);
}

function matcherOf(query: Query, scope: Scope): Matcher {
  const { segment } = scope;
  switch (query.kind) {
    case 'word':
      return wordMatcher(query, scope);
    case 'phrase':
      return phraseMatcher(query, scope);
    case 'literal':
      return literalMatcher(query, scope);
    case 'value':
      return valueMatcher(query, segment);
    case 'range':
      return rangeMatcher(query, segment);
    case 'set':
      return setMatcher(query, scope);
    case 'present':
      return presentMatcher(query, segment);
    case 'everything':
      return selector(segment.all.length, (within) => within);
    case 'group': {
      const parts = query.clauses.map(({ occur, boost, query }) => ({
        occur,
        boost,
        matcher: matcherOf(query, scope),
      }));
      return groupMatcher(parts, segment.all.length, query.least);
    }
  }
}

function setMatcher(query: InSet, scope: Scope): Matcher {
  const members = namedSets(query, scope.sets).flatMap((set): Matcher | Matcher[] => {
    if ('books' in set) {
      const ids = Int32Array.from(new Set(set.books())).sort();
      return selector(ids.length, (within) => inAny(within, [ids]));
    }
    if (scope.inside.includes(set.query)) {
      if (query.prefix) return [];
      throw new QueryError(`The query of the shelf "${set.name}" leads back to that shelf.`);
    }
    scope.budget.spend(SAVED_QUERY_CHECKS);
    const { segment, sets, budget } = scope;
    const own = scopeOf(segment, { base: segment, sets, budget }, false);
    return matcherOf(parseQuery(set.query).query, { ...own, inside: [...scope.inside, set.query] });
  });
  const any = groupMatcher(
    members.map((matcher) => ({ occur: 'should', matcher })),
    scope.segment.all.length,
  );
  return selector(any.cost, (within) => any.match(within).ids);
}

function checksToFind({ term, edits = 0, wild }: Word, vocabulary: Vocabulary): number {
  if (!wild) return (FUZZY_CHECKS[edits] ?? 0) * Math.min(vocabulary.length / 200_000, 1);
  const { start, end } = startingWith(vocabulary, term.split(/[*?]/, 1)[0] ?? '');
  return (end - start) / 2;
}

function scopeOf(
  segment: Segment,
  { base, fields, budget = new Budget(), sets }: Ranking,
  ranks: boolean,
): Scope {
  const weighted = (weights: NonNullable<SearchRequest['fields']>): WeightedText[] => {
    const most = Math.max(...Object.values(weights).filter(Number.isFinite), Number.MIN_VALUE);
    return segment.texts
      .filter(({ field }) => weights[field] !== undefined)
      .map(({ field, terms, rowsByBook }) => {
        // A weight of 0 still matches, as in Solr.
        const weight = Math.min(Math.max((weights[field] ?? 0) / most, 1e-6), 1);
        return { field, terms, rowsByBook, weight };
      })
      .sort((a, b) => b.weight - a.weight);
  };
  const bare = weighted(fields && Object.keys(fields).length > 0 ? fields : FIELD_WEIGHTS);
  const tests = new Map<Word, TermTest>();
  return {
    segment,
    ranks,
    budget,
    sets,
    inside: [],
    texts: (field) => (field ? weighted({ [field]: 1 }) : bare),
    testOf(word) {
      if (!tests.has(word)) budget.spend(checksToFind(word, segment.vocabulary));
      const test = tests.get(word) ?? new TermTest(word, segment.vocabulary);
      tests.set(word, test);
      return test;
    },
    rarity(term) {
      const id = termId(base.vocabulary, term);
      const books = id === UNKNOWN ? 0 : base.postings.metadataCount({ start: id, end: id + 1 });
      return Math.log(2 + base.all.length / (books + 1));
    },
  };
}
