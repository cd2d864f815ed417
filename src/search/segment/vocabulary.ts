import { bisect } from '../../base/typed-lists/id-sets.js';
import { isUnspaced } from '../text/analyzer.js';

/** All terms of an index, sorted. A term's index is its id, so a prefix is a range of ids. */
export type Vocabulary = readonly string[];

export interface TermRange {
  readonly start: number;
  readonly end: number;
}

export const UNKNOWN = -1;

/** Chinese, Japanese and Korean start here. No slip of the finger turns a letter into those. */
const FIRST_IDEOGRAPH = '\u2e80';

export function termId(vocabulary: Vocabulary, term: string, range = whole(vocabulary)): number {
  const id = bisect(range.start, range.end, (at) => (vocabulary[at] ?? '') >= term);
  return id < range.end && vocabulary[id] === term ? id : UNKNOWN;
}

export function startingWith(
  vocabulary: Vocabulary,
  prefix: string,
  range = whole(vocabulary),
): TermRange {
  const start = bisect(range.start, range.end, (at) => (vocabulary[at] ?? '') >= prefix);
  return { start, end: bisect(start, range.end, (at) => !vocabulary[at]?.startsWith(prefix)) };
}

/** The terms that fit a pattern of letters, `*` and `?`. */
export function fitting(vocabulary: Vocabulary, pattern: string): number[] {
  const [head = '', ...pieces] = pattern
    .replace(/[^\p{L}\p{N}\p{M}*?]/gu, '')
    .replaceAll('?', '.')
    .split(/\*+/);
  const tail = pieces.pop();
  // A lookahead never backtracks, so many stars take no longer than one.
  const inner = pieces.map((piece, at) => `(?=(.*?${piece}))\\${at + 1}(?:)`).join('');
  const fits = new RegExp(`^${head}${inner}${tail === undefined ? '' : `.*${tail}`}$`, 'u');
  const { start, end } = startingWith(vocabulary, head.split('.', 1)[0] ?? '');
  const found: number[] = [];
  for (let id = start; id < end; id++) if (fits.test(vocabulary[id] ?? '')) found.push(id);
  return found;
}

/**
 * The terms that up to `edits` added, dropped, changed or swapped letters make of this one. Its
 * first `kept` letters stay.
 */
export function near(vocabulary: Vocabulary, term: string, edits: number, kept = 0): Set<number> {
  const found = new Set<number>();
  const letters = term >= FIRST_IDEOGRAPH && !isUnspaced(term) ? '\uffff' : FIRST_IDEOGRAPH;

  // Walks the sorted terms as a trie. All in `range` start with `head`; `rest` is still to match.
  const walk = (head: string, rest: string, range: TermRange, left: number): void => {
    if (range.start === range.end) return;
    found.add(termId(vocabulary, head + rest, range));
    if (left > 0) edit(head, rest, range, left);
  };
  const edit = (head: string, rest: string, range: TermRange, left: number): void => {
    for (const [longer, below] of branches(vocabulary, head, range, letters)) {
      walk(longer, rest, below, left - 1);
      if (rest) walk(longer, rest.slice(1), below, longer.at(-1) === rest[0] ? left : left - 1);
    }
    if (rest) walk(head, rest.slice(1), range, left - 1);
    if (rest.length > 1) {
      const swapped = head + rest.charAt(1) + rest.charAt(0);
      walk(swapped, rest.slice(2), startingWith(vocabulary, swapped, range), left - 1);
    }
  };
  const head = term.slice(0, kept);
  walk(head, term.slice(kept), startingWith(vocabulary, head), edits);
  found.delete(UNKNOWN);
  return found;
}

/** Each way in which the terms in `range` go on after `head` with a letter below `limit`. */
function branches(
  vocabulary: Vocabulary,
  head: string,
  range: TermRange,
  limit: string,
): [string, TermRange][] {
  const found: [string, TermRange][] = [];
  const codeAt = (id: number): number => vocabulary[id]?.charCodeAt(head.length) ?? 0;
  let start = vocabulary[range.start] === head ? range.start + 1 : range.start;
  while (start < range.end && codeAt(start) < limit.charCodeAt(0)) {
    const code = codeAt(start);
    const end = bisect(start, range.end, (id) => codeAt(id) > code);
    found.push([head + String.fromCharCode(code), { start, end }]);
    start = end;
  }
  return found;
}

function whole(vocabulary: Vocabulary): TermRange {
  return { start: 0, end: vocabulary.length };
}
