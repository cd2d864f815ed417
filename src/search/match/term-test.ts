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
import { alikeTerms } from '../variants/scripts.js';

/** What a term is worth when it isn't the word as typed, which is worth 1. */
export const QUALITY = { alike: 0.95, typedPrefix: 0.9, swap: 0.7, typo: 0.6, completion: 0.4 };

const NO_RANGE: TermRange = { start: 0, end: 0 };

/** Which terms of a vocabulary a word stands for, and how well. */
export class TermTest {
  readonly exact: number;
  readonly longer: TermRange;

  /** Only for `cat*`. Completing a plain `cat` in descriptions would find every `catastrophe`. */
  readonly completesKeywords: boolean;
  readonly #longerQuality: number;
  readonly #others: ReadonlyMap<number, number> | undefined;

  constructor(word: Omit<Word, 'kind'>, vocabulary: Vocabulary) {
    const { term, prefix } = word;
    this.exact = termId(vocabulary, term);
    this.longer = prefix ? startingWith(vocabulary, term) : NO_RANGE;
    this.#others = othersOf(word, vocabulary);
    this.completesKeywords = prefix === 'typed';
    this.#longerQuality = prefix === 'typed' ? QUALITY.typedPrefix : QUALITY.completion;
  }

  /** From 0 to 1. */
  quality(term: number, isKeyword = false): number {
    if (term === this.exact) return 1;
    const other = this.#others?.get(term);
    if (other) return other;
    if (term < this.longer.start || term >= this.longer.end) return 0;
    return !isKeyword || this.completesKeywords ? this.#longerQuality : 0;
  }

  /** The terms that it stands for, apart from the longer ones. */
  wholeTerms(): number[] {
    const others = [...(this.#others?.keys() ?? [])].filter((term) => term !== this.exact);
    return this.exact === UNKNOWN ? others : [this.exact, ...others];
  }
}

function othersOf(
  { term, edits, wild }: Omit<Word, 'kind'>,
  vocabulary: Vocabulary,
): Map<number, number> | undefined {
  if (wild) return new Map(fitting(vocabulary, term).map((id) => [id, QUALITY.typedPrefix]));
  const alike = alikeTerms(vocabulary, term);
  if (!edits && alike.length === 0) return undefined;
  const others = edits ? typosOf(term, edits, vocabulary) : new Map<number, number>();
  for (const id of alike) others.set(id, QUALITY.alike);
  return others;
}

/** The terms within `edits` typos. One with the same letters in another order is the likelier. */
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
