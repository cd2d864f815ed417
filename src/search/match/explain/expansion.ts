import type { Segment } from '../../segment/segment.js';
import { type TermRange, termId, UNKNOWN } from '../../segment/vocabulary.js';
import { TermTest } from '../term-test.js';
import { SPELT } from './costs.js';
import type { TypedQuery } from './typed-words.js';

/** A way to read the typed words from `from` up to `to`. */
export interface Spelling {
  readonly from: number;
  readonly to: number;
  /** The terms in a row that they stand for. A completion stands for one term of its `range`. */
  readonly terms: readonly number[];
  readonly range?: TermRange;
  readonly cost: number;
  /** Whether a reader should be told. */
  readonly corrects: boolean;
}

/** A spelling, and where a list of terms has it. */
export interface Match {
  readonly spelling: Spelling;
  readonly items: Int32Array;
  readonly start: number;
  readonly end: number;
}

/** Bounds the work on a title that says the same word over and over. */
const MOST_MATCHES = 96;

/** The query's expansion: all terms of one segment that its words may stand for. */
export class Expansion {
  readonly spellings: Spelling[] = [];
  /** For each word, the terms that match it as typed. */
  readonly tests: readonly TermTest[];
  readonly #byFirstTerm = new Map<number, Spelling[]>();
  readonly #completions: Spelling[] = [];

  /** It starts with the words as typed, the last of which may be unfinished. */
  constructor(
    readonly segment: Segment,
    readonly typed: TypedQuery,
  ) {
    this.tests = typed.words.map(({ term, unspaced }, from) => {
      const mayGoOn = from === typed.words.length - 1 && !unspaced && !/\d$/.test(term);
      const test = new TermTest(
        { term, prefix: mayGoOn ? 'guessed' : undefined },
        segment.vocabulary,
      );
      for (const id of test.wholeTerms())
        this.#addAsTyped(from, id, id === test.exact ? 0 : SPELT.alike);
      if (!mayGoOn) return test;
      this.addCompletion(from, test.longer, SPELT.unfinished, false);
      const plural = termId(segment.vocabulary, `${term}s`, test.longer);
      if (plural !== UNKNOWN) this.#addAsTyped(from, plural, SPELT.plural);
      return test;
    });
  }

  /** `written` is terms with spaces between. Nothing happens unless the segment has them all. */
  addCorrection(from: number, to: number, written: string, cost: number): void {
    const terms = written.split(' ').map((term) => termId(this.segment.vocabulary, term));
    if (!terms.includes(UNKNOWN)) this.#add({ from, to, terms, cost, corrects: true });
  }

  addCompletion(from: number, { start, end }: TermRange, cost: number, corrects: boolean): void {
    const { vocabulary } = this.segment;
    const term = this.typed.words[from]?.term ?? '';
    const range = { start: vocabulary[start] === term ? start + 1 : start, end };
    if (range.start >= end) return;
    const spelling = { from, to: from + 1, terms: [], range, cost, corrects };
    this.spellings.push(spelling);
    this.#completions.push(spelling);
  }

  /**
   * In the order of the terms. `completes` is off for descriptions, where prefixes match too many
   * books.
   */
  matchesIn(items: Int32Array, from: number, to: number, completes = true): Match[] {
    const matches: Match[] = [];
    for (let start = from; start < to && matches.length < MOST_MATCHES; start++) {
      const term = items[start] ?? 0;
      const spellings = this.#byFirstTerm.get(term);
      if (spellings) addMatches(matches, spellings, items, start, to);
      if (completes) this.#addCompleted(matches, items, start);
    }
    return matches;
  }

  #addCompleted(matches: Match[], items: Int32Array, start: number): void {
    const term = items[start] ?? 0;
    for (const spelling of this.#completions) {
      const { range } = spelling;
      if (range && term >= range.start && term < range.end) {
        matches.push({ spelling, items, start, end: start + 1 });
      }
    }
  }

  #addAsTyped(from: number, term: number, cost: number): void {
    this.#add({ from, to: from + 1, terms: [term], cost, corrects: false });
  }

  #add(spelling: Spelling): void {
    const { from, to, terms, cost } = spelling;
    const first = terms[0] ?? UNKNOWN;
    const known = this.#byFirstTerm.get(first) ?? [];
    const isNoWorse = (other: Spelling): boolean =>
      other.from === from &&
      other.to === to &&
      other.cost <= cost &&
      other.terms.join() === terms.join();
    if (known.some(isNoWorse)) return;
    this.#byFirstTerm.set(first, [...known, spelling]);
    this.spellings.push(spelling);
  }
}

function addMatches(
  matches: Match[],
  spellings: readonly Spelling[],
  items: Int32Array,
  start: number,
  limit: number,
): void {
  for (const spelling of spellings) {
    const { terms } = spelling;
    const end = start + terms.length;
    if (end > limit) continue;
    if (terms.length === 1 || terms.every((term, at) => items[start + at] === term)) {
      matches.push({ spelling, items, start, end });
    }
  }
}
