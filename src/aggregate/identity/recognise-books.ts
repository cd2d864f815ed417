import { inSlices } from '../../base/slicing/in-slices.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import { NumberList } from '../../base/typed-lists/number-list.js';
import type { Ledger } from './ledger.js';
import { mayBeRenamed, type Name } from './resemblance.js';

type Sign = 'files' | 'identifiers';

/** By copy. No two have both hashes in common. */
export interface LedgerHashes {
  readonly idHashes: Float64Array;
  readonly nameHashes: Float64Array;
}

/** The copies of one build. */
export interface MergedCopies extends LedgerHashes {
  readonly bookCount: number;
  /** By copy. */
  readonly books: Int32Array;
  /** By copy, 1 if its entry's id can't have been another book's. */
  readonly uniqueIds: Uint8Array;
  /** By copy, 32 bits of its file's address and of its first ISBN or UUID; 0 is none. */
  readonly signs: Readonly<Record<Sign, Float64Array>>;
  /** As an earlier release made them. */
  readonly formerHashes?: LedgerHashes;
  nameOf(book: number): Name;
  copyCountOf(book: number): number;
  /** Whether this copy's source has a copy of that book. */
  sharesSource(copy: number, book: number): boolean;
}

/** A record is the ledger's number for a book. In the arrays, -1 is none. */
export interface Recognised {
  /** By book: the oldest record that it holds. */
  readonly records: Int32Array;
  /** By record: the book that holds it. */
  readonly holders: Int32Array;
  /** By copy: the record that the ledger has for it, so that it needs no further row. */
  readonly listed: Int32Array;
  /** By book: the record that its renamed copy had, and that other sources' copies keep. */
  readonly offshootOf: Map<number, number>;
}

interface Claiming {
  readonly seen: MergedCopies;
  readonly ledger: Ledger;
  readonly known: Recognised;
  /** False if the record is taken. */
  claim(book: number, record: number): boolean;
}

const MOST_ROWS_TRIED = 200;

export function pairHash(idHash: number, nameHash: number): number {
  return (idHash + nameHash) % 2 ** 52;
}

/** Gives each of the ledger's records to at most one book, by the surest sign first. */
export async function recogniseBooks(seen: MergedCopies, ledger: Ledger): Promise<Recognised> {
  const records = new Int32Array(seen.bookCount).fill(-1);
  const holders = new Int32Array(ledger.ids.length).fill(-1);
  const claim = (book: number, record: number): boolean => {
    if (holders[record] !== -1) return false;
    holders[record] = book;
    const held = records[book] ?? -1;
    if (held < 0 || record < held) records[book] = record;
    return true;
  };

  const rows = await rowsOf(seen, ledger);
  const listed = rows.map((row) => (row < 0 ? -1 : ledger.copyBooks.at(row)));
  const known = { records, holders, listed, offshootOf: new Map<number, number>() };
  const formerRows = seen.formerHashes && (await rowsOf(seen.formerHashes, ledger));
  const byRow = new Int32Array(ledger.copyBooks.length).fill(-1);
  const open: number[] = [];
  await inSlices(rows.length, (copy) => {
    const row = (rows[copy] === -1 ? formerRows?.[copy] : rows[copy]) ?? -1;
    if (row >= 0) byRow[row] = copy;
    else if (holders.length > 0) open.push(copy);
  });
  // In the ledger's order, so that of a book that has split, the copy seen first keeps the id.
  await inSlices(byRow.length, (row) => {
    const copy = byRow[row] ?? -1;
    if (copy >= 0) claim(seen.books[copy] ?? 0, ledger.copyBooks.at(row));
  });
  if (open.length > 0) {
    const claiming = { seen, ledger, known, claim };
    const renamed = await claimByName(open, claiming);
    await claimById(renamed, claiming);
    for (const sign of ['files', 'identifiers'] as const)
      await claimBySign(sign, renamed, claiming);
  }

  // A book that once merged keeps the older id, also when the copy that brought it has gone.
  await inSlices(records.length, (book) => {
    let into = ledger.mergedInto.get(records[book] ?? -1);
    while (into !== undefined && claim(book, into)) into = ledger.mergedInto.get(into);
  });
  return known;
}

/** For each copy, the last row that has exactly its hashes. */
async function rowsOf({ idHashes, nameHashes }: LedgerHashes, ledger: Ledger): Promise<Int32Array> {
  const rows = new Int32Array(idHashes.length).fill(-1);
  const copies = new FingerprintIndex(new Float64Array(rows.length));
  await inSlices(rows.length, (copy) => {
    copies.add(copy, pairHash(idHashes[copy] ?? 0, nameHashes[copy] ?? 0));
  });
  await inSlices(ledger.copyBooks.length, (row) => {
    const copy = copies.latest(pairHash(ledger.idHashes.at(row), ledger.nameHashes.at(row)));
    if (copy >= 0) rows[copy] = row;
  });
  return rows;
}

/** Names are tried before entry ids, as a server that rebuilds its database reuses its ids. */
async function claimByName(
  open: number[],
  { seen, ledger, known, claim }: Claiming,
): Promise<number[]> {
  const named = await rowsWith(ledger.nameHashes, open, seen.nameHashes);
  const left: number[] = [];
  await inSlices(open.length, (fromEnd) => {
    const copy = open[open.length - 1 - fromEnd] ?? 0;
    const book = seen.books[copy] ?? 0;
    const records = named(copy, MOST_ROWS_TRIED).map((row) => ledger.copyBooks.at(row));
    if (!records.some((record) => claim(book, record))) left.push(copy);
    const held = records.filter((record) => known.holders[record] === book);
    // A source that makes up new ids at each request would add a row at each crawl.
    if (held.length > seen.copyCountOf(book)) known.listed[copy] = held[0] ?? -1;
  });
  return left.reverse();
}

async function claimById(open: number[], claiming: Claiming): Promise<void> {
  const { seen, ledger } = claiming;
  const now = await FingerprintIndex.of(seen.idHashes);
  const before = await rowsWith(ledger.idHashes, open, seen.idHashes);
  await inSlices(open.length, (at) => {
    const copy = open[at] ?? 0;
    const [row] = before(copy, 1);
    if (row === undefined || now.positions(seen.idHashes[copy] ?? 0, 2).length > 1) return;
    const [book = 0, record] = [seen.books[copy], ledger.copyBooks.at(row)];
    const isSame =
      seen.uniqueIds[copy] || mayBeRenamed(ledger.fileNames.at(record), seen.nameOf(book));
    if (isSame) claimOrLeave(copy, record, claiming);
  });
}

/** For a copy whose name and id have both changed. A sign that several books bear proves nothing. */
async function claimBySign(sign: Sign, copies: number[], claiming: Claiming): Promise<void> {
  const { seen, ledger, known } = claiming;
  const [signs, bookOf] = [seen.signs[sign], (copy: number): number => seen.books[copy] ?? 0];
  const open = copies.filter((copy) => signs[copy] && known.records[bookOf(copy)] === -1);
  if (open.length === 0) return;
  const before = await rowsWith(ledger.signs[sign], open, signs);
  const now = await FingerprintIndex.of(signs);
  await inSlices(open.length, (at) => {
    const copy = open[at] ?? 0;
    const [book, [row]] = [bookOf(copy), before(copy, 1)];
    if (row === undefined) return;
    if (now.positions(signs[copy] ?? 0, MOST_ROWS_TRIED).some((one) => bookOf(one) !== book))
      return;
    const record = ledger.copyBooks.at(row);
    if (mayBeRenamed(ledger.fileNames.at(record), seen.nameOf(book)))
      claimOrLeave(copy, record, claiming);
  });
}

/** If other sources' copies hold the record, this one has come loose from them. */
function claimOrLeave(copy: number, record: number, { seen, known, claim }: Claiming): void {
  const book = seen.books[copy] ?? 0;
  if (claim(book, record) || seen.sharesSource(copy, known.holders[record] ?? 0)) return;
  known.offshootOf.set(book, record);
}

/** Finds the last rows that have a copy's hash. It indexes only those, since a change has few. */
async function rowsWith(
  rowHashes: NumberList,
  copies: readonly number[],
  hashes: Float64Array,
): Promise<(copy: number, most: number) => number[]> {
  const wanted = await FingerprintIndex.of(Float64Array.from(copies, (copy) => hashes[copy] ?? 0));
  const [rows, found] = [new NumberList(), new NumberList()];
  await inSlices(rowHashes.length, (row) => {
    if (wanted.latest(rowHashes.at(row)) < 0) return;
    rows.push(row);
    found.push(rowHashes.at(row));
  });
  const index = await FingerprintIndex.of(found.values);
  return (copy, most) => index.positions(hashes[copy] ?? 0, most).map((at) => rows.at(at));
}
