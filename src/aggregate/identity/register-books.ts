import { inSlices } from '../../base/slicing/in-slices.js';
import { bookFileName } from '../../opds/book-file-name.js';
import { type LockContext, waitForLock } from '../../store/wait-for-lock.js';
import { type Ledger, ROWS_PER_SEGMENT, type Segment, spellId } from './ledger.js';
import { bothMarks, type Recognised, recogniseBooks, type Sightings } from './recognise-books.js';

export interface Arrivals extends Sightings {
  /** The copies of each source, in the order in which the sources were crawled. */
  readonly crawls: readonly {
    readonly time: number;
    readonly start: number;
    readonly end: number;
  }[];
}

export interface Registry extends LockContext {
  readonly ledger: Ledger;
}

/**
 * Finds each book's record in the ledger, to which whatever is new has then been written. Nothing
 * is written, and the result is void, if `mayClaim` refuses the records that the books would take.
 */
export async function registerBooks(
  seen: Arrivals,
  registry: Registry,
  mayClaim: (claims: Recognised) => Promise<boolean> = async () => true,
): Promise<Recognised> {
  const { ledger } = registry;
  await ledger.catchUp();
  let known = await recogniseBooks(seen, ledger);
  if (!(await mayClaim(known))) return known;
  const settled = !known.records.includes(-1) && !known.listed.includes(-1);
  if (settled && (await changedMerges(known, ledger)).length === 0) return known;

  const lock = await waitForLock('ledger', registry);
  try {
    if (await ledger.catchUp()) {
      known = await recogniseBooks(seen, ledger);
      if (!(await mayClaim(known))) return known;
    }
    const merges = await changedMerges(known, ledger);
    for (let at = 0; at < merges.length; at += ROWS_PER_SEGMENT) {
      const some = merges.slice(at, at + ROWS_PER_SEGMENT);
      await ledger.append({ books: [], copies: [], merges: some }, lock);
    }
    for (const segment of additions(seen, known, ledger)) {
      registry.signal.throwIfAborted();
      await ledger.append(segment, lock);
    }
  } finally {
    await lock.release();
  }
  const holders = new Int32Array(ledger.ids.length);
  holders.set(known.holders);
  known.records.forEach((record, book) => {
    holders[record] = book;
  });
  return { ...known, holders };
}

async function changedMerges(known: Recognised, ledger: Ledger): Promise<Segment['merges']> {
  const merges: Segment['merges'] = [];
  await inSlices(known.holders.length, (record) => {
    const holder = known.holders[record] ?? -1;
    const into = holder < 0 ? undefined : known.records[holder];
    if (into !== undefined && into !== (ledger.mergedInto.get(record) ?? record)) {
      merges.push([record, into]);
    }
  });
  return merges;
}

/**
 * Fills in `known.records` for the new books. Each segment is appended before the next is made,
 * and stands if that is never written.
 */
function* additions(seen: Arrivals, known: Recognised, ledger: Ledger): Generator<Segment> {
  const { records } = known;
  const unwrittenIds = new Set<number>();
  let segment: Segment = { books: [], copies: [], merges: [] };
  for (const { copy, time } of unlisted(seen, known)) {
    const book = seen.books[copy] ?? 0;
    const marks = [seen.copyMarks[copy] ?? 0, seen.nameMarks[copy] ?? 0] as const;
    if (records[book] === -1) {
      let id = bothMarks(...marks);
      while (id === 0 || unwrittenIds.has(id) || ledger.recordOf(id) !== undefined) id++;
      unwrittenIds.add(id);
      const { title, authors } = seen.nameOf(book);
      records[book] = ledger.ids.length + segment.books.length;
      segment.books.push([spellId(id), time, bookFileName(title, authors[0])]);
    }
    if (segment.copies.push([...marks, records[book] ?? 0]) === ROWS_PER_SEGMENT) {
      yield segment;
      segment = { books: [], copies: [], merges: [] };
      unwrittenIds.clear();
    }
  }
  if (segment.copies.length > 0) yield segment;
}

/** The copies that the ledger lacks or has under another book. Listings start with the newest. */
function* unlisted(
  { crawls, books }: Arrivals,
  { holders, listed }: Recognised,
): Generator<{ copy: number; time: number }> {
  for (const { time, start, end } of crawls) {
    for (let copy = end - 1; copy >= start; copy--) {
      if (holders[listed[copy] ?? -1] !== books[copy]) yield { copy, time };
    }
  }
}
