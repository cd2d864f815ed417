import type { Library, Suggestion } from '../aggregate/library/library.js';
import { sequelReason, seriesNeighbours } from '../aggregate/library/series-neighbours.js';
import { workOf } from '../aggregate/library/suggestions.js';
import { cleanMetadata } from '../aggregate/metadata/clean-metadata.js';
import type { Metadata } from '../aggregate/metadata/metadata.js';
import { inSlices } from '../base/slicing/in-slices.js';
import { TimeSlice } from '../base/slicing/time-slice.js';
import { fold } from '../search/text/analyzer.js';
import { entryOf, type MatchedRow } from './match-row.js';

const MOST_SUGGESTIONS = 100;
const MOST_SERIES = 200;
const MOST_LIKED = 60;
const MOST_DISLIKED = 20;
const SIMILAR_PER_BOOK = 20;
/** Ratings above it draw similar books up, and those below push them down. */
const NEUTRAL_RATING = 2.5;
const UNRATED = 3.5;

/** A book that was read or begun, whether or not the library has it. */
interface BookRead {
  readonly book: Metadata;
  readonly finished: boolean;
  readonly rating?: number;
  readonly liking: number;
}

type IsNew = (book: Metadata) => boolean;

/** From the rows that aren't to-read: the next book of each series begun, then similar books. */
export async function suggestBooks(
  rows: readonly MatchedRow[],
  library: Library,
): Promise<Suggestion[]> {
  const booksRead: BookRead[] = [];
  const known = new Set<string>();
  await inSlices(rows.length, (at) => {
    const row = rows[at];
    if (!row) return;
    const listed = cleanMetadata(entryOf(row));
    const book = row.book ? { ...row.book, series: row.book.series ?? listed.series } : listed;
    const liking = (row.rating ?? UNRATED) - NEUTRAL_RATING;
    booksRead.push({ book, finished: row.shelf === 'read', rating: row.rating, liking });
    known.add(workOf(listed)).add(workOf(book));
  });
  const isNew: IsNew = (book) => !known.has(workOf(book));
  const read = booksRead.filter(({ finished }) => finished).sort((a, b) => b.liking - a.liking);

  const all = [...(await sequels(read, library, isNew)), ...(await alike(read, library, isNew))];
  const byWork = new Map<string, Suggestion>();
  for (const pick of all) if (!byWork.has(workOf(pick.book))) byWork.set(workOf(pick.book), pick);
  return [...byWork.values()].slice(0, MOST_SUGGESTIONS);
}

async function sequels(
  read: readonly BookRead[],
  library: Library,
  isNew: IsNew,
): Promise<Suggestion[]> {
  const furthest = new Map<string, BookRead>();
  const position = ({ book }: BookRead): number => book.series?.position ?? -1;
  for (const one of read.filter((each) => position(each) >= 0)) {
    const name = fold(`${one.book.series?.name} ${one.book.authors[0]}`);
    const other = furthest.get(name);
    if (!other || position(one) > position(other)) furthest.set(name, one);
  }

  const picks: Suggestion[] = [];
  const slice = new TimeSlice();
  for (const last of [...furthest.values()]
    .filter(({ liking }) => liking > 0)
    .slice(0, MOST_SERIES)) {
    const { next } = seriesNeighbours(library, last.book, isNew);
    if (next) picks.push({ book: next.book, reason: sequelReason(next, last.book.title) });
    if (slice.spent) await slice.pause();
  }
  return picks;
}

/** Each book read votes for its similar books, the more the higher it was rated and they rank. */
async function alike(
  read: readonly BookRead[],
  library: Library,
  isNew: IsNew,
): Promise<Suggestion[]> {
  const voters = [
    ...read.filter(({ liking }) => liking > 0).slice(0, MOST_LIKED),
    ...read.filter(({ liking }) => liking < 0).slice(-MOST_DISLIKED),
  ];
  const tally = new Map<string, { pick: Suggestion; best: number; sum: number }>();
  const slice = new TimeSlice();
  for (const voter of voters) {
    const similar = library.similar(voter.book, SIMILAR_PER_BOOK).filter(({ book }) => isNew(book));
    similar.forEach(({ book, reason }, rank) => {
      const vote = voter.liking / (rank + 2);
      const pick = { book, reason: `${because(voter)}. ${reason}` };
      const held = tally.get(book.id) ?? { pick, best: vote, sum: 0 };
      tally.set(book.id, {
        ...(vote > held.best ? { pick, best: vote } : held),
        sum: held.sum + vote,
      });
    });
    if (slice.spent) await slice.pause();
  }
  const liked = [...tally.values()].filter(({ sum }) => sum > 0);
  return liked.sort((a, b) => b.sum - a.sum).map(({ pick }) => pick);
}

function because({ book, rating }: BookRead): string {
  return rating ? `You gave ${book.title} ${rating} stars` : `You read ${book.title}`;
}
