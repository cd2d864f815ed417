import { isUnspaced, terms } from '../../text/analyzer.js';
import { STOP_WORDS } from '../../text/stop-words.js';
import { type NumberSpan, numbersIn } from '../../variants/numbers.js';
import { DROP } from './costs.js';

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

/** Words that stand beside a book's number in its series. */
export const MARKERS = setOf(`book bk vol volume part pt no nr number num issue episode tome t band
  bd teil buch livre libro tomo deel том книга часть`);
/** People add these to the name of a series. */
export const AROUND_SERIES = setOf(
  'the series saga trilogy quartet chronicles cycle sequence reihe',
);
/** They say what kind of thing is wanted, and not which. */
const FILLERS =
  setOf(`books novel novels novella story stories mystery mysteries ebook epub pdf mobi
  kindle audiobook paperback hardcover edition author written free download read roman novela`);
const SLIGHT: ReadonlySet<string> = new Set([
  ...STOP_WORDS,
  ...MARKERS,
  ...AROUND_SERIES,
  ...FILLERS,
]);

/** A series as book sites add it to a title: `Mort (Death, #1; Discworld, #4)`. */
const PASTED_SERIES = / \([^()]*#/;
/** Where a title ends and a subtitle, an author or a remark begins. */
const BREAK = /[:;,] |[：；/|()[\]]| [-–—]|(?<=\p{L}{3})\. | by /giu;
const DECIMAL = /(\d+)\.(\d+)/g;

export interface TypedWord {
  readonly term: string;
  /** What it costs to leave it out. */
  readonly drop: number;
  /** A stop word or the like, which says little of which book is meant. */
  readonly slight: boolean;
  /** A character of a script without spaces. */
  readonly unspaced: boolean;
  /** It is the first word, or follows punctuation or `by`. */
  readonly followsBreak: boolean;
}

/** A number that may be a position in a series. */
export interface SeriesNumber extends NumberSpan {
  /** Where the `book` of `book 4` or `fourth book` stands. */
  readonly marker?: number;
}

export interface TypedQuery {
  readonly words: readonly TypedWord[];
  readonly numbers: readonly SeriesNumber[];
  readonly hasAmpersand: boolean;
}

export function isSlight(term: string): boolean {
  const isLetter = term.length === 1 && term >= 'a' && term < '\u0e00';
  return isLetter || SLIGHT.has(term);
}

export function typedOf(text: string): TypedQuery {
  const typed = terms(text);
  const numbers = [...numbersIn(typed), ...decimalsIn(text, typed)].map((span) => ({
    ...span,
    marker: [span.from - 1, span.to].find((at) => MARKERS.has(typed[at] ?? '')),
  }));
  const remark = text.search(PASTED_SERIES);
  const beforeRemark = remark > 0 ? terms(text.slice(0, remark)).length : typed.length;
  const breaks = Array.from(
    text.matchAll(BREAK),
    ({ index, 0: written }) => terms(text.slice(0, index + written.length)).length,
  );
  const words = typed.map((term, at) => {
    const isMarked = numbers.some(({ from, marker }) => from === at && marker === at - 1);
    const slight = at >= beforeRemark || (isSlight(term) && !isMarked);
    const unspaced = isUnspaced(term);
    const drop = slight ? DROP.slight : dropCost(term, unspaced);
    return { term, slight, unspaced, drop, followsBreak: at === 0 || breaks.includes(at) };
  });
  return { words, numbers, hasAmpersand: text.includes('&') };
}

/**
 * A long word counts as a rare one. True rarity would let hidden or outdated books change a score.
 */
function dropCost(term: string, unspaced: boolean): number {
  return unspaced ? DROP.character : DROP.word + DROP.perLetter * Math.min(term.length, 10);
}

function decimalsIn(text: string, typed: readonly string[]): NumberSpan[] {
  if (!text.includes('.')) return [];
  return Array.from(text.matchAll(DECIMAL), ([written, whole, fraction]) => {
    const from = typed.findIndex((term, at) => term === whole && typed[at + 1] === fraction);
    return { from, to: from + 2, value: Number(written) };
  }).filter(({ from }) => from >= 0);
}
