import { seek, union } from '../../../base/typed-lists/id-sets.js';
import type { Query } from '../../query/query.js';
import type { Searched } from '../../segment/part.js';
import type { Finding, Hits } from '../matcher.js';
import { acronymsIn } from './acronyms.js';
import { candidates } from './candidates.js';
import { DROP, FOUND_IN, NAMES, SPELT, scoreOf } from './costs.js';
import { Expansion } from './expansion.js';
import { Explainer } from './explainer.js';
import { havingAll } from './having-all.js';
import { type Explained, guessOf, isPlausible } from './plausibility.js';
import { mostExplained, type Ranked, rankedBy } from './ranking.js';
import { respell, respellAsTypos, respellFurther } from './respelling.js';
import { type TypedQuery, typedOf } from './typed-words.js';
import { titlesWithin } from './whole-title.js';

/** A guess is a hit only if it costs this much less than the best book that has every word. */
const HEAD_START = 0.4;
/**
 * Nothing is guessed if a book costs no more than this: a title without its subtitle, plus the
 * author.
 */
const SETTLED = 1.1;
/** Guesses that cost so much more than the best one are left out. */
const WORST_KEPT = 3;
/** The parser's limit counts a run of Chinese characters as one term, and here each is a word. */
const MOST_WORDS = 64;
/** While the words as typed fit a book better than this, none of them is a typo. */
const TYPOS_FROM = 2.5;
const MOST_RESPELLED_FURTHER = 2;

interface Search {
  readonly part: Searched;
  readonly expansion: Expansion;
  /** The books that have every word as typed. */
  readonly exact: Ranked;
}

interface Guessed extends Explained {
  readonly cost: number;
}

/**
 * Finds and ranks books for plain words. `query` gives the same words as a query that needs them
 * all.
 */
export function byPlainWords(
  text: string,
  query: () => Query,
  parts: readonly Searched[],
  forgiving: boolean,
): Finding | undefined {
  const typed = typedOf(text);
  if (typed.words.length > MOST_WORDS) return undefined;
  const searches = parts.map((part) => {
    const expansion = new Expansion(part.segment, typed);
    return { part, expansion, exact: rankedBy(expansion, part.among(havingAll(expansion, query))) };
  });
  const least = Math.min(...searches.map(({ exact }) => exact.least));
  if (!forgiving || isSettled(typed, least)) return { hits: searches.map(({ exact }) => exact) };

  const guesses = bestGuesses(searches, typed, least - HEAD_START);
  const [best] = guesses;
  return {
    hits: searches.map((search) => joined(search, guesses)),
    guess: best && guessOf(text, typed, best),
  };
}

/**
 * Whether guessing is needless. A single word that some book has is no typo: `form` isn't `from`.
 */
function isSettled({ words }: TypedQuery, least: number): boolean {
  if (words.length === 1) return least < NAMES.anything + FOUND_IN.description;
  return least <= SETTLED;
}

/** The best first. All cost less than `limit`. */
function bestGuesses(searches: readonly Search[], typed: TypedQuery, limit: number): Guessed[] {
  const guess = (mostMissing = limit): Guessed[] =>
    searches
      .flatMap((search) => guessesIn(search, limit, mostMissing))
      .sort((a, b) => a.cost - b.cost);
  for (const { expansion } of searches) respell(expansion);
  if (limit > TYPOS_FROM) addLooseSpellings(searches, typed);
  // Far fewer books have every word in some spelling, and mostly one of them is meant.
  let guesses = guess(Math.min(limit, DROP.word));
  if (limit > DROP.word && (guesses[0]?.cost ?? Infinity) > DROP.word) guesses = guess();

  const lost = limit > DROP.word ? lostWords(typed, guesses[0]) : [];
  const isAlone =
    typed.words.length <= 2 && typed.words.filter(({ slight }) => !slight).length === 1;
  const known = (): number =>
    searches.reduce((sum, one) => sum + one.expansion.spellings.length, 0);
  const before = known();
  for (const { expansion } of searches)
    for (const at of lost) respellFurther(expansion, at, isAlone);
  if (known() > before) guesses = guess();

  const worst = (guesses[0]?.cost ?? 0) + WORST_KEPT;
  return guesses.filter(({ cost }) => cost <= worst);
}

function addLooseSpellings(searches: readonly Search[], typed: TypedQuery): void {
  const acronyms = searches.flatMap(({ part }) => acronymsIn(typed, part));
  for (const { expansion } of searches) {
    respellAsTypos(expansion);
    for (const { at, name } of acronyms) expansion.addCorrection(at, at + 1, name, SPELT.acronym);
  }
}

/** The longest words that the best guess explains badly or not at all. */
function lostWords({ words }: TypedQuery, best: Guessed | undefined): number[] {
  const isLost = (at: number): boolean =>
    !best?.explanation.by[at] || (best.explanation.costs[at] ?? 0) > SPELT.cutShort;
  return words
    .flatMap(({ slight, term }, at) => (!slight && isLost(at) ? [{ at, length: term.length }] : []))
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_RESPELLED_FURTHER)
    .map(({ at }) => at);
}

function guessesIn({ part, expansion }: Search, limit: number, mostMissing: number): Guessed[] {
  const explainer = new Explainer(expansion);
  const guesses: Guessed[] = [];
  const most = Math.ceil(mostExplained(expansion) / 2);
  const lists = [candidates(expansion, part, { most, limit: mostMissing })];
  if (mostMissing > DROP.word) lists.push(titlesWithin(expansion, part).subarray(0, most));
  for (const id of union(lists, part.segment.all.length)) {
    const explanation = explainer.explain(id);
    const { cost } = explanation;
    if (cost < limit && isPlausible(explanation, expansion.typed)) {
      guesses.push({ segment: part.segment, id, explanation, cost });
    }
  }
  return guesses;
}

function joined({ part, exact }: Search, guesses: readonly Guessed[]): Hits {
  const own = guesses.filter(({ segment }) => segment === part.segment).sort((a, b) => a.id - b.id);
  if (own.length === 0) return exact;
  const ids = new Int32Array(exact.ids.length + own.length);
  const scores = new Float32Array(ids.length);
  let [taken, count] = [0, 0];
  const takeUpTo = (end: number): void => {
    ids.set(exact.ids.subarray(taken, end), count);
    scores.set(exact.scores.subarray(taken, end), count);
    count += end - taken;
    taken = end;
  };
  for (const { id, cost } of own) {
    takeUpTo(seek(exact.ids, id, taken));
    if (exact.ids[taken] === id) taken++;
    ids[count] = id;
    scores[count++] = scoreOf(cost);
  }
  takeUpTo(exact.ids.length);
  return { ids: ids.slice(0, count), scores: scores.slice(0, count) };
}
