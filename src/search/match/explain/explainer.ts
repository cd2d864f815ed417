import { alignedWith, type Name } from './alignment.js';
import { eachRow, type Membership, minorMatches, seriesOf, titlesOf } from './book-texts.js';
import { FOUND_IN, NAMES, SPELT, UNTYPED } from './costs.js';
import type { Expansion, Match } from './expansion.js';
import { Explanation } from './explanation.js';
import { discountTail } from './series-tail.js';
import { AROUND_SERIES } from './typed-words.js';
import { creditWholeTitle } from './whole-title.js';

/** People mostly leave words such as `Chronicles of` out of a series' name. */
const SERIES_OMISSIONS = { slight: 0.02, mainTitle: UNTYPED.parentSeries };
const BOXED_SET =
  /(?:#|\b(?:books|volumes|vols)\.? )\d+ ?[-–] ?\d|\b(?:box(?:ed)? ?set|omnibus)\b/i;
/** A boxed set whose title ends in its books' numbers: `Dune (#1-3)`. */
const ENDS_IN_NUMBERS = /^[^:;(]* \(#[\d\s,.–-]+\)$/;

/**
 * Finds a book's cheapest explanation of the query: as its title, as its series, or as loose words.
 */
export class Explainer {
  readonly #expansion: Expansion;
  readonly #dropped: Explanation;

  constructor(expansion: Expansion) {
    this.#expansion = expansion;
    this.#dropped = Explanation.allDropped(expansion.typed);
  }

  explain(id: number): Explanation {
    const rest = this.#dropped.copy();
    const isFullName = this.#offerAuthors(id, rest);
    const series = seriesOf(this.#expansion, id);
    const explanations = series
      .map((membership) => this.#bySeries(id, membership, rest))
      .filter((explanation) => explanation !== undefined);
    for (const membership of series) {
      for (const match of membership.matches) rest.offer(match, FOUND_IN.series);
      if (this.#isNamed(membership)) this.#offerPosition(membership.position, rest, membership);
    }
    for (const title of titlesOf(this.#expansion, id)) {
      const explanation = alignedWith(title, rest, this.#expansion);
      if (explanation) explanations.push(this.#asTitle(id, explanation, series));
    }
    rest.nameCost = isFullName ? NAMES.fullName : NAMES.anything;
    explanations.sort((a, b) => a.cost - b.cost).push(rest);
    return this.#cheapest(id, explanations, rest);
  }

  /** Subjects and the like are read only for a word that is still missing. */
  #cheapest(id: number, explanations: readonly Explanation[], fallback: Explanation): Explanation {
    let minor: [Match, number][] | undefined;
    let best = fallback;
    for (const explanation of explanations) {
      if (explanation.nameCost < best.cost && explanation.by.includes(undefined)) {
        minor ??= minorMatches(this.#expansion, id);
        for (const [match, cost] of minor) explanation.offer(match, cost);
      }
      if (explanation.cost < best.cost) best = explanation;
    }
    return best;
  }

  /** Tells whether the query is one author's name, and more than a word of it. */
  #offerAuthors(id: number, explanation: Explanation): boolean {
    let most = 0;
    eachRow(this.#expansion, 'author', id, ({ terms: { items } }, start, end) => {
      const matches = this.#expansion.matchesIn(items, start, end);
      for (const match of matches) explanation.offer(match, FOUND_IN.author);
      most = Math.max(most, matches.length);
      if (this.#namesAuthor(matches, end)) explanation.namesBook = true;
    });
    const { words } = this.#expansion.typed;
    return most > 1 && explanation.by.every((by, at) => by !== undefined || words[at]?.slight);
  }

  /** The surname as it is spelled, after more of the name or by itself after `by`. */
  #namesAuthor(matches: readonly Match[], end: number): boolean {
    const surname = matches.find((match) => match.end === end && match.spelling.cost === 0);
    if (!surname) return false;
    const { from } = surname.spelling;
    return (
      this.#expansion.typed.words[from - 1]?.term === 'by' ||
      matches.some(({ spelling }) => spelling.to === from && spelling.cost <= SPELT.spacing)
    );
  }

  #bySeries(id: number, membership: Membership, rest: Explanation): Explanation | undefined {
    if (!this.#isNamed(membership)) return undefined;
    const explanation = alignedWith(membership, rest, this.#expansion, SERIES_OMISSIONS);
    if (!explanation) return undefined;
    this.#expansion.typed.words.forEach(({ term }, at) => {
      const isImplied = !explanation.by[at] && AROUND_SERIES.has(term);
      if (isImplied) explanation.set(at, at + 1, 'implied', FOUND_IN.position);
    });
    const { position } = membership;
    if (position === 1) discountTail(explanation, membership, this.#expansion);
    const hasPosition = this.#offerPosition(position, explanation, membership);
    if (this.#isBoxedSet(id)) explanation.nameCost += NAMES.boxedSet;
    else
      explanation.nameCost += hasPosition ? NAMES.positionInSeries : unnamedPositionCost(position);
    return explanation;
  }

  #asTitle(id: number, explanation: Explanation, series: readonly Membership[]): Explanation {
    const { segment, typed } = this.#expansion;
    const title = segment.titles[id] ?? '';
    // Typed to the letter it is an exact title; else the series' first book is the likelier one.
    const isMainTitle = explanation.nameCost === UNTYPED.subtitle;
    if (isMainTitle && ENDS_IN_NUMBERS.test(title)) {
      explanation.nameCost = NAMES.titleOfBoxedSet;
    }
    const position = series[0]?.position ?? Number.NaN;
    if (explanation.nameCost <= UNTYPED.subtitle) this.#offerPosition(position, explanation);
    creditWholeTitle(explanation, typed, series);
    if (position > 1) explanation.nameCost += NAMES.titleOfSequel;
    const asksForSeries = typed.words.some(
      ({ term }, at) => !explanation.by[at] && term !== 'the' && AROUND_SERIES.has(term),
    );
    if (asksForSeries) explanation.nameCost += NAMES.titleForSeries;
    if (title.includes('&') !== typed.hasAmpersand) explanation.nameCost += NAMES.otherAnd;
    return explanation;
  }

  #offerPosition(position: number, explanation: Explanation, series?: Name): boolean {
    const named = series?.matches[0]?.spelling.from ?? Infinity;
    let isNamed = false;
    for (const { from, to, value, marker } of this.#expansion.typed.numbers) {
      const cost =
        marker !== undefined || from > named ? FOUND_IN.position : FOUND_IN.positionAlone;
      if (value !== position || explanation.costOf(from, to) <= cost) continue;
      explanation.set(from, to, 'implied', cost);
      if (marker !== undefined && explanation.costs[marker])
        explanation.set(marker, marker + 1, 'implied', 0);
      isNamed = true;
    }
    return isNamed;
  }

  /** `The` doesn't name `The Hollows`. */
  #isNamed({ matches, start, end }: Membership): boolean {
    const { words } = this.#expansion.typed;
    const isWhole = matches.length > 0 && matches.length >= end - start;
    return isWhole || matches.some(({ spelling }) => !words[spelling.from]?.slight);
  }

  #isBoxedSet(id: number): boolean {
    return BOXED_SET.test(this.#expansion.segment.titles[id] ?? '');
  }
}

/** Prequels and unnumbered companions come last. */
function unnamedPositionCost(position: number): number {
  if (position === 1) return NAMES.firstOfSeries;
  return position > 1 ? NAMES.laterInSeries : NAMES.besideSeries;
}
