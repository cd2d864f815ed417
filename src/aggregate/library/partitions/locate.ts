import type { Likeness } from '../../merge/likeness.js';
import type { CardHashes } from '../cards/card.js';
import { type ActivePartition, isAlive, type Location, type Partitions } from './partition.js';

/** The first living book that `look` finds in a partition. */
export function locate(
  partitions: Partitions,
  look: (partition: ActivePartition) => number | undefined,
): Location | undefined {
  for (const [part, partition] of partitions.entries()) {
    const id = look(partition);
    if (isAlive(partition, id)) return { part, id };
  }
  return undefined;
}

/** The book that a further copy would join. */
export function bookLike(partitions: Partitions, likeness: Likeness): Location | undefined {
  return (
    locate(partitions, ({ books, copies }) => books[copies.merger.identified(likeness) ?? -1]) ??
    locate(partitions, (partition) => {
      const { books, copies } = partition;
      return books[copies.merger.named(likeness, (copy) => isAlive(partition, books[copy])) ?? -1];
    })
  );
}

/** The book that this card is, or else would be, a copy of. */
export function bookOfCard(partitions: Partitions, hashes: CardHashes): Location | undefined {
  const crawled = locate(
    partitions,
    ({ books, copies }) => books[copies.entryHashes.latest(hashes.entryHash)],
  );
  return crawled ?? bookLike(partitions, hashes);
}

export function bookWithFile(partitions: Partitions, fileHash: number): Location | undefined {
  return locate(partitions, ({ books, copies }) => books[copies.files.get(fileHash) ?? -1]);
}
