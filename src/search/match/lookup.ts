import { type IdSet, inAny, union } from '../../base/typed-lists/id-sets.js';
import type { Segment, Text } from '../segment/segment.js';
import type { Budget } from './budget.js';
import type { Matcher } from './matcher.js';
import { TermTest } from './term-test.js';

const FEW_LISTS = 8;
const FEW_BOOKS = 2;
/** Checking one book's terms takes as long as reading this many ids of a posting list. */
const IDS_PER_CHECK = 16;

interface Scope {
  readonly segment: Segment;
  readonly budget: Budget;
}

export function isDescription({ field }: Text): boolean {
  return field === 'description';
}

export type Lookup = Pick<Matcher, 'cost' | 'narrow'>;

export function lookupAll(words: readonly string[], texts: readonly Text[], scope: Scope): Lookup {
  const lookups = [...new Set(words)]
    .map((term) => lookup(new TermTest({ term }, scope.segment.vocabulary), texts, scope))
    .sort((a, b) => a.cost - b.cost);
  return {
    cost: lookups[0]?.cost ?? 0,
    narrow: (within) => lookups.reduce((ids, { narrow }) => narrow(ids), within),
  };
}

export function lookup(test: TermTest, texts: readonly Text[], { segment, budget }: Scope): Lookup {
  const { postings, all } = segment;
  const inMetadata = texts.some((text) => !isDescription(text));
  const inDescription = texts.some(isDescription);
  const whole = test.wholeTerms();
  const { start, end } = test.longer;
  const alone = whole.filter((term) => term < start || term >= end);
  const withLonger = (): number[] => {
    const found = [...alone];
    for (let term = start; term < end; term++) found.push(term);
    return found;
  };
  const keywords = (): number[] => (test.completesKeywords ? withLonger() : whole);

  let cost = 0;
  if (inMetadata) {
    cost += postings.metadataCount(test.longer);
    for (const term of alone) cost += postings.metadataCount({ start: term, end: term + 1 });
  }
  if (inDescription) for (const term of keywords()) cost += postings.descriptionCount(term);

  const plan = { cost, terms: alone.length + end - start };
  const read = (): ArrayLike<number>[] => [
    ...(inMetadata ? withLonger().map(postings.inMetadata) : []),
    ...(inDescription ? keywords().map(postings.inDescription) : []),
  ];
  return { cost, narrow: (within) => narrowByLists(within, all.length, plan, read, budget) };
}

/**
 * Those of `within` that are in any of some posting lists, which hold `cost` ids in all. It gives
 * `within` itself where checking each book is quicker than reading the lists.
 */
function narrowByLists(
  within: IdSet,
  size: number,
  { cost, terms }: { readonly cost: number; readonly terms: number },
  lists: () => ArrayLike<number>[],
  budget: Budget,
): IdSet {
  if (within.length <= FEW_BOOKS) return within;
  const isWhole = within.length === size;
  if (!isWhole && terms <= FEW_LISTS && Math.min(cost, within.length) < size / 32) {
    return inAny(within, lists());
  }
  const reading = cost / IDS_PER_CHECK + terms;
  if (!isWhole && reading > within.length) return within;
  budget.spend(reading);
  return isWhole && cost < size / 32 ? union(lists(), size) : inAnyByFlags(within, lists(), size);
}

function inAnyByFlags(within: IdSet, lists: readonly ArrayLike<number>[], size: number): IdSet {
  const isListed = new Uint8Array(size);
  for (const list of lists) flag(isListed, list);
  const ids = new Int32Array(within.length);
  let count = 0;
  for (let at = 0; at < within.length; at++) {
    // Without a branch, which would be mispredicted for every other book.
    ids[count] = within[at] ?? 0;
    count += isListed[within[at] ?? 0] ?? 0;
  }
  return ids.subarray(0, count);
}

function flag(isListed: Uint8Array, list: ArrayLike<number>): void {
  for (let at = 0; at < list.length; at++) isListed[list[at] ?? 0] = 1;
}
