import { isUnspaced, terms } from './analyzer.js';

const WORD = /[\p{L}\p{N}\p{M}]+(?:['’][\p{L}\p{M}]+)*/gu;

/** Turns terms back into words, with the case and accents that they have in these texts. */
export function asWritten(texts: readonly string[]): (folded: readonly string[]) => string {
  const written = texts.flatMap((text) => text.match(WORD) ?? []);
  const byTerm = new Map(written.reverse().map((word) => [terms(word).join(' '), word]));
  return (folded) =>
    folded.map((term) => byTerm.get(term) ?? term).join(folded.every(isUnspaced) ? '' : ' ');
}
