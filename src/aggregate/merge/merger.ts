import { runAtOnce, runSliced, type Steps } from '../../base/slicing/steps.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import { AliasList } from './alias-matches.js';
import { eachSharedKey, KeyList } from './key-list.js';
import type { Likeness } from './likeness.js';
import {
  alike,
  type Copy,
  identifiesOneBook,
  isAmbiguous,
  MOST_COPIES,
  mayJoinByIdentifier,
  mayJoinByName,
} from './merge-rules.js';
import { TRAIT_COUNT } from './traits.js';

/**
 * Copies that no chain of shared keys links have no bearing on each other's books. That is what
 * lets a change be merged apart from the rest of the library.
 */
export function keysOf({ work, aliases, identifiers }: Likeness): readonly number[] {
  return [...workKeys(work), ...aliases.map(([alias]) => alias), ...identifiers];
}

/** The negative one finds the copies with this work as an alias. Two aliases link nothing. */
function workKeys(work: number): number[] {
  return work ? [work, -work] : [];
}

/** Collects copies, numbered from 0 in the order added, and then groups them into books. */
export class Merger {
  #count = 0;
  readonly #sources: Uint16Array;
  readonly #traits: Int32Array;
  readonly #works: FingerprintIndex;
  readonly #identifiers = new KeyList();
  readonly #aliases = new AliasList();
  /** For each copy, the first copy of its book, and the next one or 0. */
  readonly #first: Int32Array;
  readonly #next: Int32Array;

  constructor(capacity: number) {
    this.#sources = new Uint16Array(capacity);
    this.#traits = new Int32Array(capacity * TRAIT_COUNT);
    this.#works = new FingerprintIndex(new Float64Array(capacity));
    this.#first = new Int32Array(capacity);
    this.#next = new Int32Array(capacity);
  }

  add({ work, aliases, identifiers, traits }: Likeness, source: number): void {
    const copy = this.#count++;
    this.#first[copy] = copy;
    this.#sources[copy] = source;
    this.#traits.set(traits, copy * TRAIT_COUNT);
    if (work) this.#works.add(copy, work);
    for (const identifier of identifiers) this.#identifiers.add(copy, identifier);
    for (const alias of aliases) this.#aliases.add(copy, alias);
  }

  merge(): Promise<void> {
    return runSliced(this.#steps());
  }

  /** For the few copies that answer one search. */
  mergeAtOnce(): void {
    runAtOnce(this.#steps());
  }

  /** A book goes by the number of its first copy. */
  bookOf(copy: number): number {
    return this.#first[copy] ?? copy;
  }

  copiesOf(book: number): number[] {
    const copies = [book];
    for (let copy = this.#next[book]; copy; copy = this.#next[copy]) copies.push(copy);
    return copies;
  }

  /** Makes these copies, in ascending order, one book. The rest of their books must follow. */
  regroup(copies: readonly number[]): void {
    copies.forEach((copy, at) => {
      this.#first[copy] = copies[0] ?? copy;
      this.#next[copy] = copies[at + 1] ?? 0;
    });
  }

  /** Of a copy that was added, what `keysOf` gives for its likeness. */
  keysOf(copy: number): number[] {
    const own = workKeys(this.#works.keys[copy] ?? 0);
    return own.concat(this.#aliases.works.keysOf(copy), this.#identifiers.keysOf(copy));
  }

  /** All copies that one of `keysOf` leads to. */
  sharing(key: number): number[] {
    if (key < 0) return this.#aliases.works.copiesWith(-key, Infinity);
    return this.#identifiers.copiesWith(key, Infinity).concat(this.#works.positions(key, Infinity));
  }

  /** The book that a further copy would join by an identifier. */
  identified({ identifiers, traits }: Likeness): number | undefined {
    const newcomer = [{ traits, source: -1 }];
    return identifiers
      .flatMap((identifier) => this.#bearers(identifier))
      .map((copy) => this.bookOf(copy))
      .find((book) => mayJoinByIdentifier(newcomer, this.#described(book)));
  }

  /** The book that it would join by name, among those that count. */
  named(likeness: Likeness, counts: (book: number) => boolean): number | undefined {
    const newcomer = [{ traits: likeness.traits, source: -1 }];
    const fitting = this.fitting(likeness).filter(counts);
    const described = fitting.map((book) => this.#described(book));
    const twin = described.findIndex((book) => alike(newcomer, book));
    return fitting[twin < 0 && !isAmbiguous(newcomer, described) ? 0 : twin];
  }

  /** The books of this title and author with which nothing known conflicts. */
  fitting({ work, traits }: Likeness): number[] {
    const newcomer = [{ traits, source: -1 }];
    return this.#namesakes(work).filter((book) => mayJoinByName(newcomer, this.#described(book)));
  }

  /** The surest sign first. */
  *#steps(): Steps<void> {
    yield* this.#identifiers.buildIndex();
    yield* this.#aliases.works.buildIndex();
    yield* eachSharedKey(this.#identifiers.index, (identifier) => this.#joinBearers(identifier));
    yield* eachSharedKey(this.#works, (work) => this.#joinNamesakes(work));
    const matches = yield* this.#aliases.matches({
      bookOf: (copy) => this.bookOf(copy),
      withWork: (work) => this.#namesakes(work),
      described: (book) => this.#described(book),
    });
    for (const [one, other] of matches) {
      // Several aliases may link one pair.
      if (this.bookOf(one) !== this.bookOf(other)) this.#join(one, other);
      yield;
    }
  }

  #joinBearers(identifier: number): void {
    const [first = 0, ...others] = this.#bearers(identifier);
    for (const copy of others) {
      const [one, other] = [this.bookOf(first), this.bookOf(copy)];
      if (one !== other && mayJoinByIdentifier(this.#described(one), this.#described(other))) {
        this.#join(one, other);
      }
    }
  }

  #joinNamesakes(work: number): void {
    const books = this.#namesakes(work);
    if (books.length < 2) return;
    const all = books.map((book) => this.#described(book));
    const kept: { book: number; copies: Copy[]; ambiguous: boolean }[] = [];
    books.forEach((book, at) => {
      const copies = all[at] ?? [];
      const ambiguous = books.length > 2 && isAmbiguous(copies, all);
      const host = kept.find(
        (other) =>
          mayJoinByName(copies, other.copies) &&
          (!(ambiguous || other.ambiguous) || alike(copies, other.copies)),
      );
      if (host && this.#join(this.bookOf(host.book), book))
        host.copies = host.copies.concat(copies);
      else kept.push({ book, copies, ambiguous });
    });
  }

  #bearers(identifier: number): number[] {
    const copies = this.#identifiers.copiesWith(identifier, MOST_COPIES + 1);
    return identifiesOneBook(copies.map((copy) => this.#copy(copy))) ? copies : [];
  }

  #namesakes(work: number): number[] {
    const copies = this.#works.positions(work, MOST_COPIES + 1);
    return copies.length > MOST_COPIES ? [] : [...new Set(copies.map((copy) => this.bookOf(copy)))];
  }

  #join(one: number, other: number): boolean {
    const copies = [...this.copiesOf(one), ...this.copiesOf(other)].sort((a, b) => a - b);
    if (copies.length > MOST_COPIES) return false;
    this.regroup(copies);
    return true;
  }

  #described(book: number): Copy[] {
    return this.copiesOf(book).map((copy) => this.#copy(copy));
  }

  #copy(copy: number): Copy {
    const traits = this.#traits.subarray(copy * TRAIT_COUNT, (copy + 1) * TRAIT_COUNT);
    return { source: this.#sources[copy] ?? 0, traits };
  }
}
