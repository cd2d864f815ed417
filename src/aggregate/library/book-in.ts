import { documentIn } from '../../search/segment/segment.js';
import type { Book } from './library.js';
import { addressOf } from './partitions/copy-list.js';
import { copiesOfBook, type Partition } from './partitions/partition.js';

/** Takes the book's number in the partition. */
export function bookIn(partition: Partition, id: number): Book {
  const copies = copiesOfBook(partition, id).map((copy) => addressOf(partition.copies, copy));
  // Node 20 is slow at a spread that further keys follow.
  const book = Object.assign(documentIn(partition.segment, id), partition.identities.of(id), {
    copies,
  });
  return partition.amendments ? Object.assign(book, correctionsOf(partition, id)) : book;
}

function correctionsOf(partition: Partition, book: number): Pick<Book, 'summary' | 'parts'> {
  const { amendments, copies } = partition;
  const amended = copiesOfBook(partition, book).flatMap(
    (copy) => amendments?.copies.get(copies.entryHashes.keys[copy] ?? 0) ?? [],
  );
  const summary = amended[0]?.edited?.summary;
  const isJoined = amended.some(({ part, book: id }) => part !== id);
  return {
    ...(summary !== undefined && { summary }),
    ...(isJoined && { parts: amended.map(({ part }) => part) }),
  };
}
