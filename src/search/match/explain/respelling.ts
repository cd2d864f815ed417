import { near, startingWith, UNKNOWN } from '../../segment/vocabulary.js';
import { editCost, soundsAlike, swaps } from '../../variants/edit-costs.js';
import { otherNumbers, otherSpellings, sameStem } from '../../variants/english.js';
import { numberSpellings } from '../../variants/numbers.js';
import { SPELT } from './costs.js';
import type { Expansion } from './expansion.js';
import { MARKERS } from './typed-words.js';

const MOST_JOINED = 4;
const MOST_INITIALS = 4;
const LONGEST_WORD = 40;
const CUT_SHORT_FROM = 4;
/** Looking for typos is the slow part, and in a long query the other words find the book. */
const MOST_MISTYPED = 8;
const TWO_TYPOS_FROM = { soundingAlike: 5, any: 7, atFirstLetter: 8 };

/** Adds the other ways to write the words. */
export function respell(expansion: Expansion): void {
  const { words } = expansion.typed;
  addNumbers(expansion);
  words.forEach(({ term, unspaced }, at) => {
    const next = words[at + 1];
    if (unspaced && next?.unspaced)
      expansion.addCorrection(at, at + 2, `${next.term} ${term}`, SPELT.swappedCharacters);
    if (unspaced || term.length > LONGEST_WORD) return;
    addSpans(expansion, at);
    addSplits(expansion, at, term);
    if (!/\d/.test(term)) addForms(expansion, at, term);
  });
}

/** Adds the terms that are one typo away. */
export function respellAsTypos(expansion: Expansion): void {
  for (const at of mayBeMistyped(expansion).slice(0, MOST_MISTYPED)) {
    const term = expansion.typed.words[at]?.term ?? '';
    addTypos(expansion, at, near(expansion.segment.vocabulary, term, 1));
  }
}

/** Adds the terms that are two typos away, for a word that nothing else explains. */
export function respellFurther(expansion: Expansion, at: number, isAlone: boolean): void {
  const { vocabulary } = expansion.segment;
  const term = expansion.typed.words[at]?.term ?? '';
  if (term.length < TWO_TYPOS_FROM.soundingAlike || term.length > LONGEST_WORD) return;
  if (/\d/.test(term)) return;
  const kept = isAlone && term.length >= TWO_TYPOS_FROM.atFirstLetter ? 0 : 1;
  const isLikely = (id: number): boolean =>
    !isAlone || term.length >= TWO_TYPOS_FROM.any || soundsAlike(term, vocabulary[id] ?? '');
  addTypos(expansion, at, [...near(vocabulary, term, 2, kept)].filter(isLikely));
}

/** The indexes of the words that may have a typo. Words that no book has come first. */
function mayBeMistyped({ typed: { words }, tests }: Expansion): number[] {
  const isKnown = (at: number): number => Number(tests[at]?.exact !== UNKNOWN);
  return words
    .flatMap(({ term, slight, unspaced }, at) => {
      const isWord = term.length >= 2 && term.length <= LONGEST_WORD && !/\d/.test(term);
      return isWord && !slight && !unspaced ? [at] : [];
    })
    .sort((a, b) => isKnown(a) - isKnown(b));
}

function addTypos(expansion: Expansion, at: number, ids: Iterable<number>): void {
  const typed = expansion.typed.words[at]?.term ?? '';
  for (const id of ids) {
    const term = expansion.segment.vocabulary[id] ?? '';
    if (term !== typed) expansion.addCorrection(at, at + 1, term, editCost(typed, term));
  }
}

function addNumbers(expansion: Expansion): void {
  for (const { from, to, value, marker } of expansion.typed.numbers) {
    if (!Number.isInteger(value)) continue;
    for (const written of numberSpellings(value)) {
      expansion.addCorrection(from, to, written, SPELT.variant);
    }
    if (marker === undefined) continue;
    for (const other of MARKERS) expansion.addCorrection(marker, marker + 1, other, SPELT.variant);
  }
}

/** Adds `watership` for `water ship`, `doctor` for `dr`, `colour` for `color` and the like. */
function addSpans(expansion: Expansion, from: number): void {
  const following = expansion.typed.words.slice(from, from + MOST_JOINED).map(({ term }) => term);
  for (let length = 1; length <= following.length; length++) {
    const span = following.slice(0, length);
    if (length > 1) expansion.addCorrection(from, from + length, span.join(''), SPELT.spacing);
    for (const other of otherSpellings(span.join(' '))) {
      expansion.addCorrection(from, from + length, other, SPELT.variant);
    }
  }
}

/** `spiderman`, `catch22`, `jrr`, `lordoftherings`. */
function addSplits(expansion: Expansion, at: number, term: string): void {
  const { vocabulary } = expansion.segment;
  const split = (head: string, rest: string, cuts: number): void => {
    for (let cut = 1; cut < rest.length; cut++) {
      const [first, second] = [rest.slice(0, cut), rest.slice(cut)];
      const { start, end } = startingWith(vocabulary, first);
      if (start === end) return;
      if (vocabulary[start] !== first || /^\d\d$/.test(rest.slice(cut - 1, cut + 1))) continue;
      expansion.addCorrection(at, at + 1, `${head}${first} ${second}`, SPELT.spacing);
      if (cuts > 1 && cut > 1) split(`${head}${first} `, second, cuts - 1);
    }
  };
  split('', term, MOST_JOINED - 1);
  if (term.length > 2 && term.length <= MOST_INITIALS && !/\d/.test(term)) {
    expansion.addCorrection(at, at + 1, [...term].join(' '), SPELT.spacing);
  }
}

function addForms(expansion: Expansion, at: number, term: string): void {
  const { words } = expansion.typed;
  const add = (others: readonly string[], cost: (other: string) => number): void => {
    for (const other of others) expansion.addCorrection(at, at + 1, other, cost(other));
  };
  add(otherNumbers(term), () => SPELT.plural);
  add(swaps(term), (other) => editCost(term, other));
  if (words[at]?.slight) return;
  const { vocabulary } = expansion.segment;
  add(sameStem(vocabulary, term), () => SPELT.stem);
  if (at < words.length - 1 && term.length >= CUT_SHORT_FROM) {
    expansion.addCompletion(at, startingWith(vocabulary, term), SPELT.cutShort, true);
  }
}
