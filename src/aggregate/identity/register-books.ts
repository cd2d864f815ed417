import { inSlices } from '../../base/slicing/in-slices.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import { type LockContext, waitForLock } from '../../store/wait-for-lock.js';
import { type Ledger, type Segment, spellId } from './ledger.js';
import { bothMarks, type Recognised, recogniseBooks, type Sightings } from './recognise-books.js';

export interface Arrivals extends Sightings {
  /** The copies of each source, in the order in which the sources were crawled. */
  readonly crawls: readonly {
    readonly time: number;
    readonly start: number;
    readonly end: number;
  }[];
  fileName(book: number): string;
}

export interface Registry extends LockContext {
  readonly ledger: Ledger;
}

const ROWS_PER_SEGMENT = 2000;

/** Each book's record in the ledger, to which whatever is new has then been written. */
export async function registerBooks(seen: Arrivals, registry: Registry): Promise<Int32Array> {
  const { ledger } = registry;
  await ledger.catchUp();
  let known = await recogniseBooks(seen, ledger);
  const settled = !known.records.includes(-1) && !known.listed.includes(-1);
  if (settled && (await changedMerges(known, ledger)).length === 0) return known.records;

  const lock = await waitForLock('ledger', registry);
  try {
    if (await ledger.catchUp()) known = await recogniseBooks(seen, ledger);
    const merges = await changedMerges(known, ledger);
    for (let at = 0; at < merges.length; at += ROWS_PER_SEGMENT) {
      const some = merges.slice(at, at + ROWS_PER_SEGMENT);
      await ledger.append({ books: [], copies: [], merges: some }, lock);
    }
    const newId = await idMaker(ledger, seen.bookCount);
    for (const segment of additions(seen, known, ledger.ids.length, newId)) {
      registry.signal.throwIfAborted();
      await ledger.append(segment, lock);
    }
  } finally {
    await lock.release();
  }
  return known.records;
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

/** Fills in `known.records` for the new books. Each segment stands if the next is never written. */
function* additions(
  seen: Arrivals,
  known: Recognised,
  firstRecord: number,
  newId: (wish: number) => string,
): Generator<Segment> {
  const { records } = known;
  let next = firstRecord;
  let segment: Segment = { books: [], copies: [], merges: [] };
  for (const { copy, time } of unlisted(seen, known)) {
    const book = seen.books[copy] ?? 0;
    const marks = [seen.copyMarks[copy] ?? 0, seen.nameMarks[copy] ?? 0] as const;
    if (records[book] === -1) {
      records[book] = next++;
      segment.books.push([newId(bothMarks(...marks)), time, seen.fileName(book)]);
    }
    if (segment.copies.push([...marks, records[book] ?? 0]) === ROWS_PER_SEGMENT) {
      yield segment;
      segment = { books: [], copies: [], merges: [] };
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

/** An id is the number wished for, or the next one that is free. */
async function idMaker(ledger: Ledger, most: number): Promise<(wish: number) => string> {
  let count = ledger.ids.length;
  const taken = new FingerprintIndex(new Float64Array(count + most));
  await inSlices(count, (record) => taken.add(record, ledger.ids.at(record)));
  return (wish) => {
    let id = wish;
    while (id === 0 || taken.latest(id) >= 0) id++;
    taken.add(count++, id);
    return spellId(id);
  };
}
