import { type IdSet, union } from '../../base/typed-lists/id-sets.js';
import { type IntLists, lengthOf } from '../../base/typed-lists/int-lists.js';
import type { Literal, Phrase, Word } from '../query/query.js';
import type { TextField } from '../search-request.js';
import type { Segment, Text } from '../segment/segment.js';
import { fold, terms } from '../text/analyzer.js';
import type { Budget } from './budget.js';
import { isDescription, lookup, lookupAll } from './lookup.js';
import { type Hits, type Matcher, NO_MATCH, scored } from './matcher.js';
import { TermTest } from './term-test.js';

export interface WeightedText extends Text {
  readonly weight: number;
}

export interface TextScope {
  readonly segment: Segment;
  /** Where to look, the weightiest first. */
  texts(field: TextField | undefined): readonly WeightedText[];
  /** Whether scores are wanted. */
  readonly ranks: boolean;
  testOf(word: Word): TermTest;
  /** How much a term counts in a query: more for a rare one. */
  rarity(term: string): number;
  readonly budget: Budget;
}

const MOST_SCORED_IN_FULL = 50_000;
const OUTSIDE_TITLE = 0.3;
/** Checking only the title costs this share of checking a whole book. */
const SHARE_OF_TITLE = 0.6;

/** The quality of the best match in one row of a text. */
type RowQuality = (text: Text, row: number) => number;

export function wordMatcher(word: Word, scope: TextScope): Matcher {
  const test = scope.testOf(word);
  const texts = scope.texts(word.field);
  const weight = scope.rarity(word.term);
  const { cost, narrow } = lookup(test, texts, scope);
  const quality = wordQuality(test);
  // Posting lists don't record the field, so they decide a match only for a word that may be in any
  // field.
  const isListed = texts.length === scope.segment.texts.length;
  const match = (within: IdSet): Hits => {
    const ids = narrow(within);
    const isSettled = isListed && ids !== within;
    if (isSettled && !scope.ranks) return { ids };
    if (isSettled && ids.length > MOST_SCORED_IN_FULL)
      return scoredByTitle(ids, test, weight, scope);
    scope.budget.spend(ids.length);
    return scored(ids, (id) => bestScore(texts, id, quality, weight));
  };
  return { cost, weight, narrow, match, isListed: isListed && !scope.ranks };
}

/**
 * Scores by the title alone, when hits are so many that nobody pages past those with the word
 * there.
 */
function scoredByTitle(ids: IdSet, test: TermTest, weight: number, scope: TextScope): Hits {
  scope.budget.spend(ids.length * SHARE_OF_TITLE);
  const { starts, items } = scope.segment.titleTerms;
  const scores = new Float32Array(ids.length);
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    const end = starts[id + 1] ?? 0;
    let best = OUTSIDE_TITLE;
    for (let term = starts[id] ?? 0; term < end && best <= OUTSIDE_TITLE; term++) {
      best = Math.max(best, test.quality(items[term] ?? 0));
    }
    scores[at] = best * weight;
  }
  return { ids, scores };
}

export function wordQuality(test: TermTest): RowQuality {
  return ({ terms: { starts, items }, field }, row) => {
    const isKeyword = field === 'description';
    const end = starts[row + 1] ?? 0;
    let best = 0;
    for (let at = starts[row] ?? 0; at < end && best < 1; at++) {
      const quality = test.quality(items[at] ?? 0, isKeyword);
      if (quality > best) best = quality;
    }
    return best;
  };
}

export function phraseMatcher(phrase: Phrase, scope: TextScope): Matcher {
  const { segment } = scope;
  const texts = scope.texts(phrase.field);
  const tests = phrase.terms.map((term) => new TermTest({ term }, segment.vocabulary));
  // Keywords have no order, so there a phrase is one keyword: a Chinese word, say.
  const joined = new TermTest({ term: phrase.terms.join('') }, segment.vocabulary);
  const asKeyword = lookup(joined, texts.filter(isDescription), scope);
  const inOrder = lookupAll(
    phrase.terms,
    texts.filter((text) => !isDescription(text)),
    scope,
  );
  const narrow = (within: IdSet): IdSet =>
    union([inOrder.narrow(within), asKeyword.narrow(within)], segment.all.length);
  const asWord = wordQuality(joined);
  const quality: RowQuality = (text, row) =>
    isDescription(text)
      ? asWord(text, row)
      : Number(hasPhrase(text.terms, row, tests, phrase.slop));
  const weight = Math.max(...phrase.terms.map(scope.rarity));
  return {
    cost: inOrder.cost + asKeyword.cost,
    weight,
    narrow,
    match(within) {
      const ids = narrow(within);
      scope.budget.spend(ids.length);
      return scored(ids, (id) => bestScore(texts, id, quality, weight));
    },
  };
}

export function literalMatcher({ title }: Literal, scope: TextScope): Matcher {
  const { segment, texts } = scope;
  const spelling = (text: string): string => fold(text).replace(/\s+/g, ' ').trim();
  const typed = spelling(title);
  const titleTerms = terms(title);
  const { cost, narrow } = lookupAll(titleTerms, texts('title'), scope);
  const isTitle = (id: number): boolean =>
    lengthOf(segment.titleTerms, id) === titleTerms.length &&
    spelling(segment.titles[id] ?? '') === typed;
  return {
    cost,
    weight: 0,
    narrow,
    match(within) {
      const hits = scored(narrow(within), (id) => (isTitle(id) ? 1 : NO_MATCH));
      return hits.ids.length > 0 ? hits : { ids: hits.ids };
    },
  };
}

export function bestScore(
  texts: readonly WeightedText[],
  id: number,
  quality: RowQuality,
  weight: number,
): number {
  let best = 0;
  for (const text of texts) {
    if (best >= text.weight) break;
    const score = text.weight * qualityIn(text, id, quality);
    if (score > best) best = score;
  }
  return best > 0 ? best * weight : NO_MATCH;
}

export function qualityIn(text: Text, id: number, quality: RowQuality): number {
  const { rowsByBook } = text;
  if (!rowsByBook) return quality(text, id);
  let best = 0;
  const end = rowsByBook.starts[id + 1] ?? 0;
  for (let at = rowsByBook.starts[id] ?? 0; at < end; at++) {
    best = Math.max(best, quality(text, rowsByBook.items[at] ?? 0));
  }
  return best;
}

function hasPhrase(
  lists: IntLists,
  row: number,
  phrase: readonly TermTest[],
  slop: number,
): boolean {
  const { starts, items } = lists;
  const end = starts[row + 1] ?? 0;
  for (let first = starts[row] ?? 0; first + phrase.length <= end; first++) {
    if (!phrase[0]?.quality(items[first] ?? 0)) continue;
    let matched = 1;
    const limit = Math.min(end, first + phrase.length + slop);
    for (let at = first + 1; at < limit && matched < phrase.length; at++) {
      if (phrase[matched]?.quality(items[at] ?? 0)) matched++;
    }
    if (matched === phrase.length) return true;
  }
  return false;
}
