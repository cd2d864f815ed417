// Which part of a file's name is its author.
import { GIVEN_NAMES } from '../given-names.js';

export const DASH = / [-–—] /;
const PART = /^(?:\d|(?:part|book|vol|volume|chapter|issue|tome|band)\b)/i;
const TITLE_WORD =
  /^(?:the|an?|of|in|on|to|for|at|from|with|is|my|your|you|how|what|why|who|no|not|die|das|eine?|les|une?|los|las|il|het)$/;
const NAME_WORD = /^(?:van|von|der|den|de|del|di|da|dos|du|la|le|y|and|&|et|al)$/;
/** Common nouns and adjectives end so, and names rarely: "Algebraic Topology". */
const NO_NAME_ENDING =
  /\p{L}{3}(?:[st]ions?|ics|aic|ology|metry|ysis|ments?|ness|[ai]ty|ism|ical|ential|ional|ive|ures?|eory)$/u;
const INITIALS = /^(?:\p{Lu}\.-?)+(?:\p{Lu}\p{Ll}*)?$/u;

/** Above 0 if the author seems to come first, below if last, and the further the surer. */
export function authorSide(stem: string): number {
  const parts = stem.split(DASH);
  const [first = '', last = ''] = [parts[0], parts.at(-1)];
  const [leading, trailing] = [nameLikelihood(first, []), nameLikelihood(last, [])];
  return Math.max(leading, 0) - Math.max(trailing, 0);
}

export function isClearlyName(text: string): boolean {
  return nameLikelihood(text, []) >= 4;
}

/** The `hints` are texts that may be the author's name. `lean` is added to `authorSide`. */
export function withoutAuthor(
  parts: readonly string[],
  hints: readonly string[],
  lean: number,
): { author?: string; rest: readonly string[] } {
  const [first = '', last = ''] = [parts[0], parts.at(-1)];
  if (parts.length === 1) {
    const [, title, by = ''] = /^(.+) by (.+)$/.exec(first) ?? [];
    return title && nameLikelihood(by, hints) > 0 ? { author: by, rest: [title] } : { rest: parts };
  }
  const [leading, trailing] = [nameLikelihood(first, hints), nameLikelihood(last, hints)];
  if (Math.max(leading, trailing) < (PART.test(last) ? 2 : 0)) return { rest: parts };
  return leading + lean >= trailing
    ? { author: first, rest: parts.slice(1) }
    : { author: last, rest: parts.slice(0, -1) };
}

/** Below 0 for what can't be a name. */
export function nameLikelihood(text: string, hints: readonly string[]): number {
  if (/[\d:!?#]/.test(text) || !/\p{L}/u.test(text)) return -1;
  const words = text.split(/,? /);
  const folded = words.map(plain);
  const isHinted = hints.some((hint) => sameWords(plain(hint).split(/,? /), folded));
  if (/^unknown$/i.test(text)) return 9;
  const given = folded[text.includes(',') && words.length < 4 ? 1 : 0] ?? '';
  const isSmall = (word: string): boolean => /^\p{Ll}/u.test(word) && !NAME_WORD.test(word);
  const signs: [boolean, number][] = [
    [words.some((word) => INITIALS.test(word)), 4],
    [words.length === 3 && /^\p{Lu}$/u.test(words[1] ?? ''), 1],
    [words.length > 1 && GIVEN_NAMES.has(given), 3],
    // A folder may as well be named after the title, so this outweighs only the weak signs.
    [isHinted, 2.5],
    [words.length === 2 || words.length === 3, 1],
    [folded.includes('and'), -1],
    [words.length > 4 && !/[&,;]/.test(text), -2],
    [/^\p{Lu}/u.test(text) && words.some(isSmall), -2],
    [folded.some((word) => NO_NAME_ENDING.test(word)), -2],
    [/['’]s\b/.test(text), -4],
    [PART.test(text) || folded.some((word) => TITLE_WORD.test(word)), -5],
  ];
  return signs.reduce((sum, [shows, weight]) => sum + (shows ? weight : 0), 0);
}

function sameWords(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((word) => other.includes(word));
}

function plain(text: string): string {
  return text.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
}
