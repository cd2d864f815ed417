import { fingerprint } from '../../../base/hash.js';
import { has } from '../../../base/typed-lists/id-sets.js';
import { IndexBuilder } from '../../../search/index-builder.js';
import type { IndexPart } from '../../../search/results/index-part.js';
import type { SearchDocument } from '../../../search/search-index.js';
import type { CardReader } from '../cards/card-reader.js';
import { eachText, pageOfCopy } from '../partitions/copy-list.js';
import { type ActivePartition, copiesOfBook } from '../partitions/partition.js';

/**
 * A book is indexed with the language, publisher and description of its first copy alone, whereas
 * `hide` must see every copy's. So here each copy that says something else speaks for its book.
 */
export interface OtherCopies extends IndexPart {
  /** By id in this index. */
  readonly books: readonly number[];
}

export async function otherCopiesOf(
  partition: ActivePartition,
  cards: CardReader,
): Promise<OtherCopies> {
  const { copies, amendments, alive, firstCopies } = partition;
  const bookOf = (copy: number): number => partition.books[copy] ?? 0;
  const each = (
    wanted: (book: number) => boolean,
    visit: (document: SearchDocument, copy: number) => void,
  ): Promise<void> => {
    const flags = Uint8Array.from(firstCopies, (_, book) => Number(wanted(book)));
    return eachText(
      copies,
      (copy) => flags[bookOf(copy)] === 1,
      cards,
      (text, copy) => {
        const amended = amendments?.textOf(copies.entryHashes.keys[copy] ?? 0, text) ?? text;
        visit({ ...amended, sources: [pageOfCopy(copies, copy).slug] }, copy);
      },
    );
  };

  const builder = new IndexBuilder();
  const [books, idsOf] = [[] as number[], new Map<number, number[]>()];
  const firstTexts = new Float64Array(firstCopies.length);
  const isMerged = (book: number): boolean =>
    copiesOfBook(partition, book).length > 1 && has(alive, book);
  await each(isMerged, (document, copy) => {
    const book = bookOf(copy);
    const said = fingerprint(JSON.stringify({ ...document, formats: [], sources: [] }));
    if (copy === firstCopies[book]) firstTexts[book] = said;
    if (said === firstTexts[book]) return;
    idsOf.set(book, [...(idsOf.get(book) ?? []), builder.add(document)]);
    books.push(book);
  });
  // What a copy leaves unsaid comes from the rest, or `-subject:children` would hit every bare one.
  await each(
    (book) => idsOf.has(book),
    (document, copy) => {
      for (const id of idsOf.get(bookOf(copy)) ?? []) builder.extend(id, document);
    },
  );
  const built = await builder.build(new Float64Array(books.length));
  return { ...built, alive: built.segment.all, books };
}
