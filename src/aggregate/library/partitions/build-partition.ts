import { inSlices } from '../../../base/slicing/in-slices.js';
import { IndexBuilder } from '../../../search/index-builder.js';
import { keywords } from '../../../search/text/analyzer.js';
import { parseId } from '../../identity/book-id.js';
import type { Identities } from '../../identity/identities.js';
import type { CrawledCopies } from '../../identity/register-books.js';
import type { CardReader, Selection } from '../cards/card-reader.js';
import type { Supplement, Supplements } from '../supplement.js';
import type { Amendments } from './amendments.js';
import { type CopyList, pageOfCopy, readCopies } from './copy-list.js';
import { copiesOfBook, type Grouping, type Partition } from './partition.js';

/** Books that have no ids yet. */
export interface Draft {
  readonly grouping: Grouping;
  readonly crawled: CrawledCopies;
  readonly builder: IndexBuilder;
}

/** Reads the cards twice, to merge and then to index. */
export async function draftPartition(
  selections: readonly Selection[],
  reader: CardReader,
  amendments?: Amendments,
): Promise<Draft> {
  const { copies, ...hashes } = await readCopies(selections, reader, amendments?.likenessOf);
  await copies.merger.merge();
  if (amendments) await regroup(copies, amendments);
  const grouping = { ...(await numberBooks(copies)), amendments };
  const { books, firstCopies } = grouping;

  const builder = new IndexBuilder();
  let card = 0;
  await reader.each(selections, 'text', (text, { slug }) => {
    const copy = copies.cards.copies[card] ?? 0;
    if (copies.firstCards[copy] !== card++) return;
    const amended = amendments?.textOf(copies.entryHashes.keys[copy] ?? 0, text) ?? text;
    const document = Object.assign(amended, { sources: [slug] });
    if (copies.merger.bookOf(copy) === copy) builder.add(document);
    else builder.extend(books[copy] ?? 0, document);
    // The title that a source gives still finds a book after an edit.
    if (text.title !== amended.title) {
      builder.extend(books[copy] ?? 0, { ...document, title: text.title });
    }
  });
  const slugOf = (copy: number): string => pageOfCopy(copies, copy).slug;
  const crawled: CrawledCopies = {
    ...hashes,
    books,
    bookCount: firstCopies.length,
    nameOf: (book) => builder.document(book),
    copyCountOf: (book) => copiesOfBook(grouping, book).length,
    sharesSource: (copy, book) => copiesOfBook(grouping, book).map(slugOf).includes(slugOf(copy)),
  };
  return { grouping, crawled, builder };
}

export async function finishPartition(
  { grouping, builder }: Draft,
  identities: Identities,
  supplements: Supplements,
): Promise<Partition> {
  const given = [...supplements];
  await inSlices(given.length, (at) => {
    const [id = '', supplement = {}] = given[at] ?? [];
    const book = identities.bookOf(parseId(id) ?? 0);
    if (book !== undefined && identities.of(book).id === id) fillGaps(builder, book, supplement);
  });
  const dates = new Float64Array(grouping.firstCopies.length);
  await inSlices(dates.length, (book) => {
    dates[book] = identities.dateOf(book);
  });
  return { ...grouping, ...(await builder.build(dates)), identities };
}

function fillGaps(builder: IndexBuilder, book: number, supplement: Supplement): void {
  const { description = '', subjects = [], year } = supplement;
  const own = builder.document(book);
  // Subjects that a book doesn't show would still find it.
  const lacking = own.subjects.length === 0 ? subjects : [];
  builder.extend(book, {
    ...own,
    formats: [],
    keywords: keywords(description),
    subjects: lacking,
    year,
  });
}

async function regroup({ count, entryHashes, merger }: CopyList, to: Amendments): Promise<void> {
  const books = new Map<string | undefined, number[]>();
  await inSlices(count, (copy) => {
    const book = to.copies.get(entryHashes.keys[copy] ?? 0)?.book;
    books.set(book, [...(books.get(book) ?? []), copy]);
  });
  for (const copies of books.values()) merger.regroup(copies);
}

async function numberBooks(copies: CopyList): Promise<Grouping> {
  const books = new Int32Array(copies.count);
  const firstCopies = new Int32Array(copies.count);
  let count = 0;
  await inSlices(copies.count, (copy) => {
    const first = copies.merger.bookOf(copy);
    const book = first === copy ? count++ : (books[first] ?? 0);
    books[copy] = book;
    firstCopies[book] = first;
  });
  return { copies, books, firstCopies: firstCopies.subarray(0, count) };
}
