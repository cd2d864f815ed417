import type { Library, Suggestion } from '../aggregate/library/library.js';
import type { Clock } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import type { MatchedRow } from '../wanted/match-row.js';
import { keyOf } from '../wanted/matched-list.js';
import type { ReadingList } from '../wanted/reading-list.js';
import type { ReadingRow } from '../wanted/reading-row.js';
import type { Statuses } from './statuses.js';

// What a reader wants: the books with that status, and the rows of their list that no source has.

export interface Reader {
  readonly statuses: Statuses;
  readonly readingList: ReadingList;
  readonly clock: Clock;
  library(): Library;
}

export type Title = Pick<ReadingRow, 'title' | 'author' | 'isbns' | 'series'>;

const MOST_TYPED_TITLES = 1000;

/** The ids of the books, the last to join first, which is the order that KOReader can sync. */
export function wantedIds({ statuses, readingList }: Reader): string[] {
  const { arrivals } = readingList.listed();
  const wanted = statuses.with('want');
  const byHand = [...wanted].flatMap(([id, { by, at }]) => (by === 'hand' ? { id, at } : []));
  const arrived = [...arrivals].flatMap(([id, at]) =>
    wanted.get(id)?.by === 'list' ? { id, at } : [],
  );
  return [...byHand, ...arrived].sort((a, b) => b.at - a.at).map(({ id }) => id);
}

/** The books wanted by hand, then the list's rows, without those that were given another status. */
export function wantedRows({ statuses, readingList, library }: Reader): MatchedRow[] {
  const wanted = statuses.with('want');
  // Programs read the list back from here, and opening a book doesn't edit it.
  const stands = (id: string): boolean => wanted.has(id) || statuses.of(id).by === 'place';
  const rows = readingList.wanted().filter(({ book }) => !book || stands(book.id));
  const listed = new Set(rows.map(({ book }) => book?.id));
  const others = [...wanted.keys()]
    .filter((id) => !listed.has(id))
    .flatMap((id) => library().book(id) ?? [])
    .map((book): MatchedRow => {
      const { title, authors, isbns } = book;
      return { title, author: authors[0] ?? '', isbns, shelf: 'to-read', book };
    });
  return [...others, ...rows];
}

/** For you, without the books that the reader has read or begun since their list was made. */
export function suggestionsFor({ statuses, readingList }: Reader): Suggestion[] {
  return readingList.forYou().filter(({ book }) => !statuses.of(book.id).status.startsWith('read'));
}

export function roomForTitles({ readingList }: Reader): number {
  const typed = readingList.wanted().filter(({ typedAt }) => typedAt !== undefined);
  return Math.max(0, MOST_TYPED_TITLES - typed.length);
}

/** Those that are typed already stay as they are. */
export function wantTitles(
  { readingList, clock }: Reader,
  titles: readonly Title[],
): Promise<void> {
  return readingList.retype((typed) => {
    const known = new Set(typed.map(keyOf));
    const added = [...new Map(titles.map((title) => [keyOf(title), title]))]
      .filter(([key]) => !known.has(key))
      .map(([, title]): ReadingRow => ({ ...title, shelf: 'to-read', typedAt: clock.now() }));
    if (typed.length + added.length <= MOST_TYPED_TITLES) return [...added, ...typed];
    throw new RequestError(409, 'A reader may type 1,000 titles. Remove one, or import a list.');
  });
}

/** Removes the typed rows that pass the test. False if there are none. */
export async function dropTitles(
  { readingList }: Reader,
  test: (row: MatchedRow) => boolean,
): Promise<boolean> {
  const rows = readingList.wanted().filter((row) => row.typedAt !== undefined && test(row));
  const keys = new Set(rows.map(keyOf));
  if (keys.size === 0) return false;
  await readingList.retype((typed) => typed.filter((row) => !keys.has(keyOf(row))));
  return true;
}
