import { Account } from './account.js';
import { alignedWith, type Name } from './alignment.js';
import { eachRow, type Membership, minorMatches, seriesOf, titlesOf } from './book-texts.js';
import { FOUND_IN, NAMES, UNTYPED } from './costs.js';
import type { Lexicon, Match } from './lexicon.js';
import { AROUND_SERIES } from './typed-words.js';

/** In a series' name `Chronicles of` hardly counts. */
const SLIGHT_IN_SERIES = 0.02;
const BOXED_SET =
  /(?:#|\b(?:books|volumes|vols)\.? )\d+ ?[-–] ?\d|\b(?:box(?:ed)? ?set|omnibus)\b/i;
/** What a boxed set's title keeps of its series. */
const ITS_PLACES = /^[^:;(]* \(#[\d\s,.–-]+\)$/;

/** Finds the cheapest way in which a book accounts for a query: by title, by series or by neither. */
export class Explainer {
  readonly #lexicon: Lexicon;
  readonly #dropped: Account;

  constructor(lexicon: Lexicon) {
    this.#lexicon = lexicon;
    this.#dropped = Account.allDropped(lexicon.typed);
  }

  explain(id: number): Account {
    const rest = this.#dropped.copy();
    const isFullName = this.#offerAuthors(id, rest);
    const series = seriesOf(this.#lexicon, id);
    const accounts = series
      .map((membership) => this.#bySeries(id, membership, rest))
      .filter((account) => account !== undefined);
    for (const membership of series) {
      for (const match of membership.matches) rest.offer(match, FOUND_IN.series);
      if (this.#isNamed(membership)) this.#offerPlace(membership.position, rest, membership);
    }
    for (const title of titlesOf(this.#lexicon, id)) {
      const account = alignedWith(title, rest, this.#lexicon);
      if (account) accounts.push(this.#asTitle(id, account, series));
    }
    rest.base = isFullName ? NAMES.fullName : NAMES.anything;
    accounts.sort((a, b) => a.cost - b.cost).push(rest);
    return this.#cheapest(id, accounts, rest);
  }

  /** Subjects and the like are read only for a word that is still missing. */
  #cheapest(id: number, accounts: readonly Account[], fallback: Account): Account {
    let minor: [Match, number][] | undefined;
    let best = fallback;
    for (const account of accounts) {
      if (account.base < best.cost && account.by.includes(undefined)) {
        minor ??= minorMatches(this.#lexicon, id);
        for (const [match, cost] of minor) account.offer(match, cost);
      }
      if (account.cost < best.cost) best = account;
    }
    return best;
  }

  /** Tells whether the query is one author's name, and more than a word of it. */
  #offerAuthors(id: number, account: Account): boolean {
    let most = 0;
    eachRow(this.#lexicon, 'author', id, ({ terms: { items } }, start, end) => {
      const matches = this.#lexicon.matchesIn(items, start, end);
      for (const match of matches) account.offer(match, FOUND_IN.author);
      most = Math.max(most, matches.length);
    });
    const { words } = this.#lexicon.typed;
    return most > 1 && account.by.every((by, at) => by !== undefined || words[at]?.slight);
  }

  #bySeries(id: number, membership: Membership, rest: Account): Account | undefined {
    if (!this.#isNamed(membership)) return undefined;
    const account = alignedWith(membership, rest, this.#lexicon, SLIGHT_IN_SERIES);
    if (!account) return undefined;
    this.#lexicon.typed.words.forEach(({ term }, at) => {
      const isImplied = !account.by[at] && AROUND_SERIES.has(term);
      if (isImplied) account.set(at, at + 1, 'implied', FOUND_IN.place);
    });
    const { position } = membership;
    const hasPlace = this.#offerPlace(position, account, membership);
    if (this.#isBoxedSet(id)) account.base += NAMES.boxedSet;
    else account.base += hasPlace ? NAMES.placeInSeries : unnamedPlaceCost(position);
    return account;
  }

  #asTitle(id: number, account: Account, series: readonly Membership[]): Account {
    const { segment, typed } = this.#lexicon;
    const title = segment.titles[id] ?? '';
    // Typed to the letter it is an exact title; else the series' first book is the likelier one.
    const isMainTitle = account.base === UNTYPED.subtitle;
    if (isMainTitle && ITS_PLACES.test(title)) {
      account.base = NAMES.titleOfBoxedSet;
    }
    const position = series[0]?.position ?? Number.NaN;
    if (account.base <= UNTYPED.subtitle) this.#offerPlace(position, account);
    if (position > 1) account.base += NAMES.titleOfSequel;
    if (title.includes('&') !== typed.hasAmpersand) account.base += NAMES.otherAnd;
    return account;
  }

  #offerPlace(position: number, account: Account, series?: Name): boolean {
    const named = series?.matches[0]?.spelling.from ?? Infinity;
    let isNamed = false;
    for (const { from, to, value, marker } of this.#lexicon.typed.places) {
      const cost = marker !== undefined || from > named ? FOUND_IN.place : FOUND_IN.placeAlone;
      if (value !== position || account.costOf(from, to) <= cost) continue;
      account.set(from, to, 'implied', cost);
      if (marker !== undefined && account.costs[marker])
        account.set(marker, marker + 1, 'implied', 0);
      isNamed = true;
    }
    return isNamed;
  }

  /** `The` doesn't name `The Hollows`. */
  #isNamed({ matches, start, end }: Membership): boolean {
    const { words } = this.#lexicon.typed;
    const isWhole = matches.length > 0 && matches.length >= end - start;
    return isWhole || matches.some(({ spelling }) => !words[spelling.from]?.slight);
  }

  #isBoxedSet(id: number): boolean {
    return BOXED_SET.test(this.#lexicon.segment.titles[id] ?? '');
  }
}

/** Prequels and unnumbered companions come last. */
function unnamedPlaceCost(position: number): number {
  if (position === 1) return NAMES.firstOfSeries;
  return position > 1 ? NAMES.laterInSeries : NAMES.besideSeries;
}
