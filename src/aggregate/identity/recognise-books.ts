import { inSlices } from '../../base/slicing/in-slices.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import type { Ledger } from './ledger.js';

/** The copies of one build. No two have both marks in common. */
export interface Sightings {
  readonly bookCount: number;
  /** By copy. */
  readonly books: Int32Array;
  readonly copyMarks: Float64Array;
  readonly nameMarks: Float64Array;
}

/** A record is the ledger's number for a book. In all three, -1 is none. */
export interface Recognised {
  /** By book: the oldest record that it holds. */
  readonly records: Int32Array;
  /** By record: the book that holds it. */
  readonly holders: Int32Array;
  /** By copy: the record that the ledger has for exactly its marks. */
  readonly listed: Int32Array;
}

const MOST_ROWS_TRIED = 200;

export function bothMarks(copyMark: number, nameMark: number): number {
  return (copyMark + nameMark) % 2 ** 52;
}

/** Gives each of the ledger's records to at most one book, by the surest sign first. */
export async function recogniseBooks(seen: Sightings, ledger: Ledger): Promise<Recognised> {
  const records = new Int32Array(seen.bookCount).fill(-1);
  const holders = new Int32Array(ledger.ids.length).fill(-1);
  const claim = (book: number, record: number): boolean => {
    if (holders[record] !== -1) return false;
    holders[record] = book;
    const held = records[book] ?? -1;
    if (held < 0 || record < held) records[book] = record;
    return true;
  };

  const { listed, byRow } = await listedCopies(seen, ledger);
  // In the ledger's order, so that of a book that has split, the copy seen first keeps the id.
  await inSlices(byRow.length, (row) => {
    const copy = byRow[row] ?? -1;
    if (copy >= 0) claim(seen.books[copy] ?? 0, ledger.copyBooks.at(row));
  });
  if (holders.length > 0 && listed.includes(-1)) await claimChanged(seen, ledger, listed, claim);

  // A book that once merged keeps the older id, also when the copy that brought it has gone.
  await inSlices(records.length, (book) => {
    let into = ledger.mergedInto.get(records[book] ?? -1);
    while (into !== undefined && claim(book, into)) into = ledger.mergedInto.get(into);
  });
  return { records, holders, listed };
}

async function listedCopies(
  seen: Sightings,
  ledger: Ledger,
): Promise<{ listed: Int32Array; byRow: Int32Array }> {
  const listed = new Int32Array(seen.books.length).fill(-1);
  const byRow = new Int32Array(ledger.copyBooks.length).fill(-1);
  const copies = new FingerprintIndex(new Float64Array(listed.length));
  await inSlices(listed.length, (copy) => {
    copies.add(copy, bothMarks(seen.copyMarks[copy] ?? 0, seen.nameMarks[copy] ?? 0));
  });
  await inSlices(byRow.length, (fromEnd) => {
    const row = byRow.length - 1 - fromEnd;
    const copy = copies.latest(bothMarks(ledger.copyMarks.at(row), ledger.nameMarks.at(row)));
    if (copy < 0 || listed[copy] !== -1) return;
    listed[copy] = ledger.copyBooks.at(row);
    byRow[row] = copy;
  });
  return { listed, byRow };
}

/** By name before id: a server that has rebuilt its database gives old ids to other books. */
async function claimChanged(
  seen: Sightings,
  ledger: Ledger,
  listed: Int32Array,
  claim: (book: number, record: number) => boolean,
): Promise<void> {
  const open = listed.slice();
  const named = await FingerprintIndex.of(ledger.nameMarks.values);
  await inSlices(open.length, (fromEnd) => {
    const copy = open.length - 1 - fromEnd;
    if (open[copy] !== -1) return;
    const rows = named.positions(seen.nameMarks[copy] ?? 0, MOST_ROWS_TRIED);
    const book = seen.books[copy] ?? 0;
    open[copy] = rows.find((row) => claim(book, ledger.copyBooks.at(row))) ?? -1;
  });

  const now = await FingerprintIndex.of(seen.copyMarks);
  const before = await FingerprintIndex.of(ledger.copyMarks.values);
  await inSlices(open.length, (copy) => {
    const mark = seen.copyMarks[copy] ?? 0;
    const row = open[copy] === -1 ? before.latest(mark) : -1;
    if (row >= 0 && now.positions(mark, 2).length === 1) {
      claim(seen.books[copy] ?? 0, ledger.copyBooks.at(row));
    }
  });
}
