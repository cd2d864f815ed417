import { inSlices } from '../../base/slicing/in-slices.js';
import { bookFileName } from '../../opds/book-file-name.js';
import { type LockContext, waitForLock } from '../../store/wait-for-lock.js';
import { spellId } from './book-id.js';
import { type Ledger, type LedgerChunk, ROWS_PER_CHUNK } from './ledger.js';
import { type MergedCopies, pairHash, type Recognised, recogniseBooks } from './recognise-books.js';
import type { Name } from './resemblance.js';

export interface CrawledCopies extends MergedCopies {
  /** The copies of each source, in the order in which the sources were crawled. */
  readonly crawls: readonly Crawl[];
}

export interface Crawl {
  readonly time: number;
  /** See `LedgerChunk.firstCrawl`. */
  readonly firstCrawl?: string;
  /** The numbers of its copies. */
  readonly start: number;
  readonly end: number;
}

export interface LedgerContext extends LockContext {
  readonly ledger: Ledger;
}

/**
 * Finds each book's record in the ledger, to which whatever is new has then been written. Nothing
 * is written, and the result is void, if `mayClaim` refuses the records that the books would take.
 */
export async function registerBooks(
  seen: CrawledCopies,
  context: LedgerContext,
  mayClaim: (claims: Recognised) => Promise<boolean> = async () => true,
): Promise<Recognised> {
  const { ledger } = context;
  await ledger.catchUp();
  let known = await recogniseBooks(seen, ledger);
  if (!(await mayClaim(known))) return known;
  const settled = !known.records.includes(-1) && !known.listed.includes(-1);
  if (settled && (await changedMerges(known, ledger)).length === 0) return known;

  const lock = await waitForLock('ledger', context);
  try {
    if (await ledger.catchUp()) {
      known = await recogniseBooks(seen, ledger);
      if (!(await mayClaim(known))) return known;
    }
    const merges = await changedMerges(known, ledger);
    for (let at = 0; at < merges.length; at += ROWS_PER_CHUNK) {
      const some = merges.slice(at, at + ROWS_PER_CHUNK);
      await ledger.append({ books: [], copies: [], merges: some }, lock);
    }
    for (const crawl of seen.crawls) {
      for (const chunk of additions(crawl, seen, known, ledger)) {
        context.signal.throwIfAborted();
        await ledger.append(chunk, lock);
      }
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

async function changedMerges(known: Recognised, ledger: Ledger): Promise<LedgerChunk['merges']> {
  const merges: LedgerChunk['merges'] = [];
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
 * Fills in `known.records` for the new books. Each chunk is appended before the next is made,
 * and stands if that is never written.
 */
function* additions(
  crawl: Crawl,
  seen: CrawledCopies,
  known: Recognised,
  ledger: Ledger,
): Generator<LedgerChunk> {
  const { records } = known;
  const unwrittenIds = new Set<number>();
  const { time, firstCrawl } = crawl;
  let chunk: LedgerChunk = { books: [], copies: [], merges: [], firstCrawl };
  for (const copy of unlisted(crawl, seen, known)) {
    const book = seen.books[copy] ?? 0;
    const hashes = [seen.idHashes[copy] ?? 0, seen.nameHashes[copy] ?? 0] as const;
    if (records[book] === -1) {
      let id = pairHash(...hashes);
      while (id === 0 || unwrittenIds.has(id) || ledger.recordOf(id) !== undefined) id++;
      unwrittenIds.add(id);
      records[book] = ledger.ids.length + chunk.books.length;
      chunk.books.push(bookRow(id, time, seen.nameOf(book), known.offshootOf.get(book)));
    }
    if (
      chunk.copies.push([...hashes, records[book] ?? 0, ...signsOf(seen, copy)]) === ROWS_PER_CHUNK
    ) {
      yield chunk;
      chunk = { books: [], copies: [], merges: [], firstCrawl };
      unwrittenIds.clear();
    }
  }
  if (chunk.copies.length > 0) yield chunk;
}

function signsOf({ signs }: CrawledCopies, copy: number): number[] {
  return [signs.files[copy] ?? 0, signs.identifiers[copy] ?? 0];
}

function bookRow(id: number, time: number, name: Name, origin?: number): LedgerChunk['books'][0] {
  const row = [spellId(id), time, bookFileName(name.title, name.authors[0])] as const;
  return origin === undefined ? [...row] : [...row, origin];
}

/**
 * The copies that the ledger lacks or has under another book. Listings start with the newest, so
 * the last comes first, unless the crawl is a first one, whose end may be yet to come.
 */
function* unlisted(
  { start, end, firstCrawl }: Crawl,
  { books }: CrawledCopies,
  { holders, listed }: Recognised,
): Generator<number> {
  for (let at = 0; at < end - start; at++) {
    const copy = firstCrawl ? start + at : end - 1 - at;
    if (holders[listed[copy] ?? -1] !== books[copy]) yield copy;
  }
}
