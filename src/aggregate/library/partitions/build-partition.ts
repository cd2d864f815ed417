import { inSlices } from '../../../base/slicing/in-slices.js';
import { IndexBuilder } from '../../../search/index-builder.js';
import { keywords } from '../../../search/text/analyzer.js';
import type { Identities } from '../../identity/identities.js';
import { parseId } from '../../identity/ledger.js';
import type { CrawledCopies } from '../../identity/register-books.js';
import type { CardReader, Selection } from '../cards/card-reader.js';
import type { Supplement, Supplements } from '../supplement.js';
import { type CopyList, readCopies } from './copy-list.js';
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
): Promise<Draft> {
  const { copies, ...hashes } = await readCopies(selections, reader);
  await copies.merger.merge();
  const grouping = await numberBooks(copies);
  const { books, firstCopies } = grouping;

  const builder = new IndexBuilder();
  let card = 0;
  await reader.each(selections, 'text', (text, { slug }) => {
    const copy = copies.cards.copies[card] ?? 0;
    if (copies.firstCards[copy] !== card++) return;
    const document = Object.assign(text, { sources: [slug] });
    if (copies.merger.bookOf(copy) === copy) builder.add(document);
    else builder.extend(books[copy] ?? 0, document);
  });
  const crawled: CrawledCopies = {
    ...hashes,
    books,
    bookCount: firstCopies.length,
    nameOf: (book) => builder.document(book),
    copyCountOf: (book) => copiesOfBook(grouping, book).length,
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
