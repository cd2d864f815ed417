import type { Book, Library, Suggestion } from '../aggregate/library/library.js';
import { digest } from '../base/hash.js';
import { inSlices } from '../base/slicing/in-slices.js';
import { fold } from '../search/text/analyzer.js';
import { suggestBooks } from './for-you.js';
import { copiesOf, type MatchedRow, matchRow } from './match-row.js';
import type { ReadingRow } from './reading-row.js';
import type { ListState } from './stored-list.js';

/** Raise it when rows match differently, so that no book is announced for that alone. */
export const MATCHING_RULES = 2;

/** One version of the list, held against one library. */
export interface MatchedList {
  readonly version: string;
  readonly library: Library;
  readonly rows: readonly ReadingRow[];
  readonly wanted: readonly MatchedRow[];
  /** The rows that aren't to-read. */
  readonly others: readonly MatchedRow[];
  /** The available ones among `wanted`, by a key that is the same in the next import. */
  readonly found: ReadonlyMap<string, Book>;
  readonly forYou: readonly Suggestion[];
}

export async function matchList(
  { version, rows }: Pick<MatchedList, 'version' | 'rows'>,
  library: Library,
): Promise<MatchedList> {
  const wanted: MatchedRow[] = [];
  const others: MatchedRow[] = [];
  const found = new Map<string, Book>();
  await inSlices(rows.length, (at) => {
    const row = rows[at];
    if (!row) return;
    const book = matchRow(row, library);
    (row.shelf === 'to-read' ? wanted : others).push(book ? { ...row, book } : row);
    if (book && row.shelf === 'to-read') found.set(keyOf(row), book);
  });
  const forYou = await suggestBooks(others, library);
  return { version, library, rows, wanted, others, found, forYou };
}

/** It is the same in the next import. */
export function keyOf({ title, author }: Pick<ReadingRow, 'title' | 'author'>): string {
  return digest(fold(`${title}\n${author}`));
}

/** Earlier rules took a shop's link for an arrival, which would keep the file from being announced. */
export async function withoutOffers(
  { wanted, library }: MatchedList,
  arrivals: ListState['arrivals'],
): Promise<ListState['arrivals']> {
  const offered = new Set<string>();
  await inSlices(wanted.length, (at) => {
    const row = wanted[at];
    if (row && !row.book && copiesOf(row, library).length > 0) offered.add(keyOf(row));
  });
  return arrivals.filter(([row]) => !offered.has(row));
}

/** The available rows that the state doesn't list yet, in the order of the file. */
export function newcomers(list: MatchedList, arrivals: ListState['arrivals']): [string, Book][] {
  const known = new Set(arrivals.map(([row]) => row));
  return [...list.found].filter(([row]) => !known.has(row));
}

/** Each book once, in the order in which they became available. */
export function arrivedBooks(list: MatchedList, arrivals: ListState['arrivals']): Book[] {
  const books = arrivals.flatMap(([row]) => list.found.get(row) ?? []);
  return [...new Map(books.map((book) => [book.id, book])).values()];
}

/** When each of `arrivedBooks` became available, by its id, the latest first. */
export function arrivalTimes(
  list: MatchedList,
  arrivals: ListState['arrivals'],
): Map<string, number> {
  const times = new Map<string, number>();
  let latest = 0;
  for (const [row, since] of arrivals) {
    // Their order holds, whatever the replicas' clocks said.
    latest = Math.max(latest, since);
    const book = list.found.get(row);
    if (book && !times.has(book.id)) times.set(book.id, latest);
  }
  return new Map([...times].reverse());
}
