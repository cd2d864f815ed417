import { ARTICLES } from '../../text/stop-words.js';
import { costOfUntyped, FOUND_IN, UNTYPED } from './costs.js';
import type { Expansion, Match } from './expansion.js';
import type { Explanation } from './explanation.js';
import { isSlight } from './typed-words.js';

/** A title or a series' name, and where it has the typed words. */
export interface Name {
  readonly items: Int32Array;
  readonly start: number;
  readonly end: number;
  /** Where its subtitle starts, or its end. */
  readonly mainEnd: number;
  readonly matches: readonly Match[];
}

/**
 * Estimates for choosing among matches: the cost saved by each matched term, and by two that are
 * adjacent.
 */
const WORTH = { term: 0.9, adjacent: 0.3 };
const LEADING_ARTICLES: ReadonlySet<string> = new Set(ARTICLES);

/** What a name's words cost when they were not typed. */
interface Omissions {
  /** How much a slight word counts beside another. */
  readonly slight: number;
  /** All that stands before a colon, when only the rest was typed. */
  readonly mainTitle: number;
}

/**
 * Matches the query against this name. `rest` has what the author and series explain of the other
 * words.
 */
export function alignedWith(
  name: Name,
  rest: Explanation,
  expansion: Expansion,
  omissions: Omissions = UNTYPED,
): Explanation | undefined {
  const chain = bestChain(name.matches, rest);
  if (chain.length === 0) return undefined;
  const explanation = rest.copy();
  const typed: boolean[] = new Array(name.end - name.start).fill(false);
  const cover = ({ start, end }: Match): unknown =>
    typed.fill(true, start - name.start, end - name.start);
  for (const match of chain) {
    explanation.set(match.spelling.from, match.spelling.to, match, match.spelling.cost);
    cover(match);
  }
  for (const match of name.matches) {
    const isAgain = typed[match.start - name.start];
    const isFree = !chain.some(({ spelling }) => overlap(spelling, match.spelling));
    const cost = isAgain ? FOUND_IN.titleAgain : FOUND_IN.titleOutOfOrder;
    if (isFree && explanation.offer(match, cost)) cover(match);
  }
  explanation.nameCost = untypedCost({ name, chain, typed, explanation, expansion, omissions });
  explanation.wholeName = wholeNameIn(chain, name, expansion);
  return explanation;
}

/**
 * The typed words that run through the name without a gap, if they reach its subtitle or its end.
 */
function wholeNameIn(
  [first, ...others]: readonly Match[],
  name: Name,
  expansion: Expansion,
): Explanation['wholeName'] {
  if (!first || first.start > name.start + Number(hasArticle(name, name.start, expansion)))
    return undefined;
  let last = first;
  for (const match of others) {
    if (match.start === last.end && match.spelling.from === last.spelling.to) last = match;
  }
  if (last.end < name.mainEnd) return undefined;
  return { from: first.spelling.from, to: last.spelling.to, lacksSubtitle: last.end < name.end };
}

function hasArticle({ items }: Name, at: number, { segment }: Expansion): boolean {
  return LEADING_ARTICLES.has(segment.vocabulary[items[at] ?? 0] ?? '');
}

function overlap(one: Match['spelling'], other: Match['spelling']): boolean {
  return one.from < other.to && other.from < one.to;
}

/** The matches that save most while they keep the order of both the query and the name. */
function bestChain(matches: readonly Match[], rest: Explanation): Match[] {
  const savings: number[] = [];
  const previous: number[] = [];
  let last = -1;
  for (const [at, { spelling, start, end }] of matches.entries()) {
    let before = 0;
    previous[at] = -1;
    for (let earlier = 0; earlier < at; earlier++) {
      const saving = savingBefore(matches[earlier], spelling.from, start, savings[earlier] ?? 0);
      if (saving > before) [before, previous[at]] = [saving, earlier];
    }
    const own = rest.costOf(spelling.from, spelling.to) - spelling.cost;
    savings[at] = before + own + WORTH.term * (end - start);
    if ((savings[at] ?? 0) > (savings[last] ?? 0)) last = at;
  }
  const chain: Match[] = [];
  for (let at = last; at >= 0; at = previous[at] ?? -1) chain.push(matches[at] as Match);
  return chain.reverse();
}

function savingBefore(match: Match | undefined, word: number, term: number, saved: number): number {
  if (!match || match.spelling.to > word || match.end > term) return 0;
  return match.spelling.to === word && match.end === term ? saved + WORTH.adjacent : saved;
}

interface Alignment {
  readonly name: Name;
  readonly chain: readonly Match[];
  /** For each term of the name, whether the query has it. */
  readonly typed: readonly boolean[];
  readonly explanation: Explanation;
  readonly expansion: Expansion;
  readonly omissions: Omissions;
}

function untypedCost(alignment: Alignment): number {
  const { name, typed, expansion } = alignment;
  const first = name.start + typed.indexOf(true);
  const last = name.start + typed.lastIndexOf(true);
  const onlyMain = last < name.mainEnd && name.mainEnd < name.end;
  const onlySubtitle = first >= name.mainEnd;
  const start = onlySubtitle ? name.mainEnd : name.start;
  const skipsArticle = first > start && hasArticle(name, start, expansion);
  const gaps = gapsCost(
    alignment,
    start + Number(skipsArticle),
    onlyMain ? name.mainEnd : name.end,
  );
  const cost = gaps + (skipsArticle ? UNTYPED.article : 0);
  if (onlySubtitle) return cost + alignment.omissions.mainTitle;
  const stopsInSubtitle = last >= name.mainEnd && typed.indexOf(false) > last - name.start;
  if (stopsInSubtitle) return Math.min(cost, UNTYPED.restOfSubtitle + cost / 10);
  // Someone who left out part of the title would leave out the subtitle too, so it adds little.
  return onlyMain ? Math.hypot(cost, UNTYPED.subtitle) : cost;
}

/** Weighs what stands before, between and after the chain's matches, in the name and the query. */
function gapsCost(alignment: Alignment, start: number, end: number): number {
  const { chain, explanation } = alignment;
  let untyped = 0;
  let cost = 0;
  for (let at = 0; at <= chain.length; at++) {
    const [before, after] = [at > 0 ? chain[at - 1] : undefined, chain[at]];
    const missed = missedWeight(alignment, before?.end ?? start, after?.start ?? end);
    const from = before?.spelling.to ?? 0;
    const strays = strayWeight(alignment, from, after?.spelling.from ?? explanation.costs.length);
    const mistaken = Math.min(missed, strays);
    cost += mistaken * UNTYPED.mistaken;
    if (before && after) cost += (strays - mistaken) * UNTYPED.intruder;
    const weight = before ? UNTYPED[after ? 'inner' : 'trailing'] : UNTYPED.leading;
    untyped += (missed - mistaken) * weight;
  }
  return cost + costOfUntyped(untyped);
}

function missedWeight(
  { name, typed, expansion, omissions }: Alignment,
  from: number,
  to: number,
): number {
  let weight = 0;
  for (let at = from; at < to; at++) {
    if (typed[at - name.start]) continue;
    weight += isSlight(expansion.segment.vocabulary[name.items[at] ?? 0] ?? '')
      ? omissions.slight
      : 1;
  }
  return weight;
}

function strayWeight({ explanation, expansion }: Alignment, from: number, to: number): number {
  let weight = 0;
  for (let at = from; at < to; at++) {
    if (explanation.by[at] === undefined)
      weight += expansion.typed.words[at]?.slight ? UNTYPED.slight : 1;
  }
  return weight;
}
