import type { IdSet } from '../../../base/typed-lists/id-sets.js';
import type { IntLists } from '../../../base/typed-lists/int-lists.js';
import type { Text } from '../../segment/segment.js';
import type { Expansion } from './expansion.js';

/** A rough cost is a whole multiple of this, so that the lowest can be found without sorting. */
export const ROUGH_STEP = 0.1;

const WORDS_TOLD_APART = 7;
/**
 * A term's mask has a bit for each word that it matches, and this one if it only completes a word.
 */
const UNFINISHED = 1 << WORDS_TOLD_APART;
const ROUGH = { perUntyped: 2, subtitle: 3, unfinished: 9, notLeading: 3, name: 5, elsewhere: 45 };
const LONGEST_COUNTED = 12;
/** Authors and series are read at random, which for more books than this takes too long. */
const MOST_READ_FOR_NAMES = 150_000;

/** For more hits than can be explained one by one: tight loops that pick out the likely ones. */
export function roughCosts(expansion: Expansion, ids: IdSet): Uint8Array {
  const { texts, titleTerms, mainTitleLengths } = expansion.segment;
  const masks = termMasks(expansion);
  const all = 2 ** Math.min(expansion.typed.words.length, WORDS_TOLD_APART) - 1;
  const costs = new Uint8Array(ids.length);
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    costs[at] = rowCost(titleTerms, id, mainTitleLengths[id] ?? 0, masks, all);
  }
  if (ids.length > MOST_READ_FOR_NAMES) return costs;
  for (const text of texts) {
    const isName = text.field === 'title' || text.field === 'author' || text.field === 'series';
    if (isName) lowerByNames(costs, ids, text, (row) => rowCost(text.terms, row, 0, masks, all));
  }
  return costs;
}

function termMasks({ segment, spellings }: Expansion): Uint8Array {
  const masks = new Uint8Array(segment.vocabulary.length);
  const bitOf = (word: number): number => 1 << (word % WORDS_TOLD_APART);
  for (const { from, range } of spellings) {
    if (range) masks.fill(UNFINISHED | bitOf(from), range.start, range.end);
  }
  for (const { from, terms } of spellings) {
    for (const term of terms) masks[term] = ((masks[term] ?? 0) & ~UNFINISHED) | bitOf(from);
  }
  return masks;
}

function rowCost(
  { starts, items }: IntLists,
  row: number,
  mainLength: number,
  masks: Uint8Array,
  all: number,
): number {
  const start = starts[row] ?? 0;
  const end = starts[row + 1] ?? 0;
  let found = 0;
  let typed = 0;
  for (let at = start; at < end && (found & all) !== all; at++) {
    const mask = masks[items[at] ?? 0] ?? 0;
    found |= mask;
    if (mask) typed++;
  }
  if ((found & all) !== all) return ROUGH.elsewhere;
  const untyped = Math.min(Math.max((mainLength || end - start) - typed, 0), LONGEST_COUNTED);
  return (
    untyped * ROUGH.perUntyped +
    (mainLength ? ROUGH.subtitle : 0) +
    (found & UNFINISHED ? ROUGH.unfinished : 0) +
    (masks[items[start] ?? 0] ? 0 : ROUGH.notLeading)
  );
}

function lowerByNames(
  costs: Uint8Array,
  ids: IdSet,
  { rowsByBook }: Text,
  costOf: (row: number) => number,
): void {
  if (!rowsByBook) return;
  const { starts, items } = rowsByBook;
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    for (let item = starts[id] ?? 0; item < (starts[id + 1] ?? 0); item++) {
      costs[at] = Math.min(costs[at] ?? 0, ROUGH.name + costOf(items[item] ?? 0));
    }
  }
}
