import type { Query } from '../query/query.js';
import { termId } from '../segment/vocabulary.js';
import { ARTICLES } from '../text/stop-words.js';
import { NO_MATCH } from './matcher.js';
import { QUALITY, type TermTest } from './term-test.js';
import { bestScore, type TextScope, wordQuality } from './text-matchers.js';

/**
 * Added to a score of at most 1. The first two are so large that such titles precede all others.
 */
const BONUS = { exact: 8, withAuthor: 4, covered: 0.5, leading: 0.5 };

/** The share of its bonus that a title keeps when a part of it wasn't typed. */
const WITHOUT = { article: 0.9, subtitle: 0.4 };

/** How well the words of a query, taken together, fit each book's title. */
export function titleFit(query: Query, scope: TextScope): (id: number) => number {
  const tests = testsOf(query, scope);
  const { titleTerms, mainTitleLengths, vocabulary } = scope.segment;
  const { starts, items } = titleTerms;
  const articles = new Set(ARTICLES.map((article) => termId(vocabulary, article)));
  const names = [...scope.texts('author'), ...scope.texts('series')];
  const qualities = tests.map(wordQuality);

  /**
   * The bonus of a title that equals `length` words from `first` on. Any other words must be author
   * or series.
   */
  const rank = (id: number, first: number, length: number): number => {
    if (length === tests.length) return BONUS.exact;
    const restAreNames = qualities.every(
      (quality, at) =>
        (at >= first && at < first + length) || bestScore(names, id, quality, 1) !== NO_MATCH,
    );
    return restAreNames ? BONUS.withAuthor : 0;
  };

  /** The share of its rank that a title earns when it is typed up to the term at `reached`. */
  const share = (id: number, reached: number): number => {
    if (reached === starts[id + 1]) return 1;
    const mainLength = mainTitleLengths[id] ?? 0;
    return mainLength > 0 && reached >= (starts[id] ?? 0) + mainLength ? WITHOUT.subtitle : 0;
  };

  /**
   * The bonus for the words from `first` on matching the title's terms, in a row, from `start` to
   * `end`.
   */
  const runBonus = (id: number, first: number, start: number, end: number): number => {
    const longest = Math.min(end - start, tests.length - first);
    let length = 0;
    let sum = 0;
    let least = 1;
    for (; length < longest; length++) {
      const quality = tests[first + length]?.quality(items[start + length] ?? 0);
      if (!quality) break;
      sum += quality * quality;
      if (quality < least) least = quality;
    }
    if (length === 0) return 0;
    const earned = least < QUALITY.typo ? 0 : least * share(id, start + length);
    return (BONUS.leading * sum) / tests.length + (earned && earned * rank(id, first, length));
  };

  return (id) => {
    const start = starts[id] ?? 0;
    const end = starts[id + 1] ?? 0;
    const covered = coverage(tests, items, start, end);
    if (covered === 0) return 0;
    const hasArticle = end - start > 1 && articles.has(items[start] ?? 0);
    let best = 0;
    for (let first = 0; first < tests.length; first++) {
      best = Math.max(best, runBonus(id, first, start, end));
      if (hasArticle) best = Math.max(best, WITHOUT.article * runBonus(id, first, start + 1, end));
    }
    return best + BONUS.covered * covered;
  };
}

/** The share of a title's terms that were asked for. */
function coverage(
  tests: readonly TermTest[],
  terms: Int32Array,
  start: number,
  end: number,
): number {
  let sum = 0;
  for (let at = start; at < end; at++) {
    let best = 0;
    for (let word = 0; word < tests.length; word++) {
      const quality = tests[word]?.quality(terms[at] ?? 0) ?? 0;
      if (quality > best) best = quality;
    }
    sum += best * best;
  }
  return sum === 0 ? 0 : sum / (end - start);
}

/** The words that could be a title and its author, in the order typed. */
function testsOf(query: Query, scope: TextScope): TermTest[] {
  if (query.kind === 'group') {
    const [first] = query.clauses;
    // The other spellings of a word, and the query as a literal title, add no words.
    const spellings = first?.query.kind === 'word' && first.query.edits && first.occur === 'should';
    return (spellings ? [first] : query.clauses).flatMap((clause) =>
      clause.occur === 'not' ? [] : testsOf(clause.query, scope),
    );
  }
  if (query.kind !== 'word' && query.kind !== 'phrase') return [];
  if (!scope.texts(query.field).some(({ field }) => field === 'title')) return [];
  if (query.kind === 'word') return [scope.testOf(query)];
  return query.terms.map((term) => scope.testOf({ kind: 'word', term }));
}
