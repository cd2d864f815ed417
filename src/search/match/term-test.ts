import type { Word } from '../query/query.js';
import {
  fitting,
  near,
  startingWith,
  type TermRange,
  termId,
  UNKNOWN,
  type Vocabulary,
} from '../segment/vocabulary.js';

/** What a term is worth when it isn't the word as typed, which is worth 1. */
export const QUALITY = { typedPrefix: 0.9, swap: 0.7, typo: 0.6, completion: 0.4 };

const NO_RANGE: TermRange = { start: 0, end: 0 };

/** Which terms of a vocabulary a word stands for, and how well. */
export class TermTest {
  readonly exact: number;
  readonly longer: TermRange;

  /** Guesses in descriptions would bury the books meant: `cat` in every `catastrophe`. */
  readonly completesKeywords: boolean;
  readonly #longerQuality: number;
  readonly #typos: ReadonlyMap<number, number> | undefined;

  constructor({ term, prefix, edits, wild }: Omit<Word, 'kind'>, vocabulary: Vocabulary) {
    this.exact = termId(vocabulary, term);
    this.longer = prefix ? startingWith(vocabulary, term) : NO_RANGE;
    if (wild)
      this.#typos = new Map(fitting(vocabulary, term).map((id) => [id, QUALITY.typedPrefix]));
    else this.#typos = edits ? typosOf(term, edits, vocabulary) : undefined;
    this.completesKeywords = prefix === 'typed';
    this.#longerQuality = prefix === 'typed' ? QUALITY.typedPrefix : QUALITY.completion;
  }

  /** From 0 to 1. */
  quality(term: number, isKeyword = false): number {
    if (term === this.exact) return 1;
    const typo = this.#typos?.get(term);
    if (typo) return typo;
    if (term < this.longer.start || term >= this.longer.end) return 0;
    return !isKeyword || this.completesKeywords ? this.#longerQuality : 0;
  }

  /** The terms that it stands for, apart from the longer ones. */
  wholeTerms(): number[] {
    if (this.#typos) return [...this.#typos.keys()];
    return this.exact === UNKNOWN ? [] : [this.exact];
  }
}

/** Having all the right letters makes a term the likelier one. */
function typosOf(term: string, edits: number, vocabulary: Vocabulary): Map<number, number> {
  const letters = (word: string): string => [...word].sort().join('');
  const typed = letters(term);
  const isSwap = (word = ''): boolean => word.length === term.length && letters(word) === typed;
  return new Map(
    Array.from(near(vocabulary, term, edits), (id) => [
      id,
      isSwap(vocabulary[id]) ? QUALITY.swap : QUALITY.typo,
    ]),
  );
}
