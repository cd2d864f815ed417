import { gather, type IdSet, inAny, shortened } from '../../../base/typed-lists/id-sets.js';
import { lengthOf } from '../../../base/typed-lists/int-lists.js';
import type { Searched } from '../../segment/part.js';
import type { Segment } from '../../segment/segment.js';
import { shortlist, WORST_GRADE } from '../shortlist.js';
import type { Expansion, Spelling } from './expansion.js';

/**
 * A book that has a word saves the cost of dropping it. Savings are whole multiples of this cost.
 */
const STEP = 0.1;
/** A book whose words save so much less than the best one's is not worth explaining. */
const MARGIN = 5 / STEP;
/** The least share of the query that a candidate has. */
const LEAST_SHARE = 0.25;
const IN_DESCRIPTION = 2;
const MOST_COMPLETIONS = 500;
/** The commonest words are passed over once the lists read hold so many ids. */
const MOST_IDS_READ = 2_500_000;

interface Evidence {
  readonly ids: ArrayLike<number>;
  readonly saving: number;
}

/**
 * The books that have most of the query, in any spelling, by the posting lists alone. Those
 * whose missing words alone cost `limit` are left out.
 */
export function candidates(
  expansion: Expansion,
  { among }: Searched,
  { most, limit }: { readonly most: number; readonly limit: number },
): IdSet {
  const { segment, typed } = expansion;
  const { savings, possible } = savingsOf(expansion);
  const ids = among(
    reaching(savings, Math.max(LEAST_SHARE * possible, possible - limit / STEP, 1)),
  );
  let best = 0;
  for (let at = 0; at < ids.length; at++) best = Math.max(best, savings[ids[at] ?? 0] ?? 0);

  const grades = new Uint8Array(ids.length);
  let near = 0;
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    const behind = best - (savings[id] ?? 0);
    const length = segment.mainTitleLengths[id] || lengthOf(segment.titleTerms, id);
    const longer = Math.min(Math.max(length - typed.words.length, 0), 10);
    grades[at] = behind > MARGIN ? WORST_GRADE : behind + longer;
    if (behind <= MARGIN) near++;
  }
  return gather(ids, shortlist(grades, Math.min(near, most)));
}

function savingsOf(expansion: Expansion): { savings: Uint16Array; possible: number } {
  const size = expansion.segment.all.length;
  const savings = new Uint16Array(size);
  const counted = new Uint8Array(size);
  const words = expansion.typed.words
    .map(({ drop, slight }, at) => {
      const evidence = evidenceOf(expansion, at, drop);
      const length = evidence.reduce((sum, { ids }) => sum + ids.length, 0);
      // Posting lists can't find a position such as 4.5, nor a prefix with too many completions.
      const isUnlisted =
        expansion.typed.numbers.some(({ from, to }) => from <= at && at < to && to - from > 1) ||
        expansion.spellings.some(({ from, range }) => from === at && isTooWide(range));
      return { evidence, length, worth: slight || isUnlisted ? 0 : drop / STEP };
    })
    .sort((a, b) => a.length - b.length);
  let read = 0;
  let possible = 0;
  for (const [at, { evidence, length, worth }] of words.entries()) {
    if (read > 0 && read + length > MOST_IDS_READ) break;
    read += length;
    possible += worth;
    for (const each of evidence) credit(savings, counted, at + 1, each);
  }
  return { savings, possible };
}

/** `counted` has the last word that counted for each book, so that only its best spelling does. */
function credit(
  savings: Uint16Array,
  counted: Uint8Array,
  word: number,
  { ids, saving }: Evidence,
): void {
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    if (counted[id] === word) continue;
    counted[id] = word;
    savings[id] = (savings[id] ?? 0) + saving;
  }
}

/** The posting lists of a word's spellings, the largest saving first. */
function evidenceOf({ segment, spellings }: Expansion, word: number, drop: number): Evidence[] {
  const evidence: Evidence[] = [];
  const add = (ids: ArrayLike<number>, cost: number): void => {
    const saving = Math.round((drop - cost) / STEP);
    if (saving > 0 && ids.length > 0) evidence.push({ ids, saving });
  };
  for (const spelling of spellings) {
    const { from, to, terms, cost } = spelling;
    if (word < from || word >= to) continue;
    for (const ids of listsOf(spelling, segment)) add(ids, cost / (to - from));
    if (terms.length === 1)
      add(segment.postings.inDescription(terms[0] ?? 0), cost + IN_DESCRIPTION);
  }
  return evidence.sort((a, b) => b.saving - a.saving);
}

function listsOf({ terms, range }: Spelling, { postings }: Segment): ArrayLike<number>[] {
  if (!range) return [shared(terms.map((term) => postings.inMetadata(term)))];
  const length = isTooWide(range) ? 0 : range.end - range.start;
  return Array.from({ length }, (_, at) => postings.inMetadata(range.start + at));
}

function isTooWide(range: Spelling['range']): boolean {
  return range !== undefined && range.end - range.start > MOST_COMPLETIONS;
}

function shared(lists: ArrayLike<number>[]): ArrayLike<number> {
  const [shortest = [], ...others] = lists.sort((a, b) => a.length - b.length);
  if (others.length === 0) return shortest;
  return others.reduce<IdSet>((ids, list) => inAny(ids, [list]), new Int32Array(shortest));
}

function reaching(savings: Uint16Array, least: number): IdSet {
  const ids = new Int32Array(savings.length);
  let count = 0;
  for (let id = 0; id < savings.length; id++) if ((savings[id] ?? 0) >= least) ids[count++] = id;
  return shortened(ids, count);
}
