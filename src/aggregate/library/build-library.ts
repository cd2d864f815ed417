import { inSlices } from '../../base/slicing/in-slices.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import { bookFileName } from '../../opds/book-file-name.js';
import { IndexBuilder } from '../../search/index-builder.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Ledger } from '../identity/ledger.js';
import { type Registry, registerBooks } from '../identity/register-books.js';
import type { CardStore } from './card-store.js';
import { type CopyList, type ReadCopies, readCopies } from './copy-list.js';
import type { LibraryParts } from './merged-library.js';

export interface Workshop extends Registry {
  readonly cards: CardStore;
}

/** Of a millisecond: a million books of one crawl take up a second, and a double still holds it. */
const TICK = 2 ** -10;

/** Reads the cards twice, to merge and then to index, so that they are never all in memory. */
export async function buildLibrary(
  snapshots: readonly Snapshot[],
  workshop: Workshop,
): Promise<LibraryParts> {
  const { cards, ledger, signal } = workshop;
  const read = await readCopies(snapshots, cards, signal);
  const { copies } = read;
  await copies.merger.merge();
  const { books, firstCopies, sourceCounts } = await numberBooks(copies);
  const builder = await collectTexts(read, books, workshop);
  const fileName = (book: number): string => {
    const { title, authors } = builder.document(book);
    return bookFileName(title, authors[0]);
  };
  const arrivals = { ...read, books, bookCount: firstCopies.length, fileName };
  const records = await registerBooks(arrivals, workshop);
  signal.throwIfAborted();
  const index = await builder.finish(await datesOf(records, ledger));
  const ids = await FingerprintIndex.of(ledger.ids.values);
  const targets = await targetsOf(records, ledger);
  return { index, copies, ledger, books, firstCopies, records, ids, targets, sourceCounts };
}

async function numberBooks(
  copies: CopyList,
): Promise<Pick<LibraryParts, 'books' | 'firstCopies' | 'sourceCounts'>> {
  const books = new Int32Array(copies.count);
  const firstCopies = new Int32Array(copies.count);
  /** For each book, the last source that was counted as holding it, from 1. */
  const counted = new Uint16Array(copies.count);
  const sourceCounts = new Map<string, number>();
  let count = 0;
  await inSlices(copies.count, (copy) => {
    const first = copies.merger.bookOf(copy);
    const book = first === copy ? count++ : (books[first] ?? 0);
    books[copy] = book;
    firstCopies[book] = first;
    const slug = copies.pages[copies.pageNumbers[copy] ?? 0]?.slug ?? '';
    const held = sourceCounts.get(slug) ?? 0;
    if (held === 0 || counted[book] !== sourceCounts.size) sourceCounts.set(slug, held + 1);
    counted[book] = sourceCounts.size;
  });
  return { books, firstCopies: firstCopies.subarray(0, count), sourceCounts };
}

async function collectTexts(
  { copies, cardCopies }: ReadCopies,
  books: Int32Array,
  { cards, signal }: Workshop,
): Promise<IndexBuilder> {
  const builder = new IndexBuilder();
  const slice = new TimeSlice();
  let cardCount = 0;
  for await (const { page, cards: texts } of cards.read(copies.pages, 'text')) {
    signal.throwIfAborted();
    const sources = [page.slug];
    for (const text of texts) {
      const copy = cardCopies[cardCount++] ?? -1;
      if (copy < 0) continue;
      const document = Object.assign(text, { sources });
      if (copies.merger.bookOf(copy) === copy) builder.add(document);
      else builder.extend(books[copy] ?? 0, document);
    }
    if (slice.spent) await slice.pause();
  }
  return builder;
}

/** First-seen dates, raised just enough to follow the ledger's order whatever the clocks said. */
async function datesOf(records: Int32Array, { firstSeen }: Ledger): Promise<Float64Array> {
  const rising = new Float64Array(firstSeen.length);
  await inSlices(rising.length, (record) => {
    rising[record] = Math.max(firstSeen.at(record), (rising[record - 1] ?? 0) + TICK);
  });
  const dates = new Float64Array(records.length);
  await inSlices(dates.length, (book) => {
    dates[book] = rising[records[book] ?? 0] ?? 0;
  });
  return dates;
}

async function targetsOf(records: Int32Array, ledger: Ledger): Promise<Int32Array> {
  const targets = new Int32Array(ledger.ids.length).fill(-1);
  await inSlices(records.length, (book) => {
    targets[records[book] ?? 0] = book;
  });
  // A book merges into an older one, so that one's target is known by then.
  await inSlices(targets.length, (record) => {
    const into = targets[record] === -1 ? ledger.mergedInto.get(record) : undefined;
    if (into !== undefined) targets[record] = targets[into] ?? -1;
  });
  return targets;
}
