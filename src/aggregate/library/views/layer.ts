import { inSlices } from '../../../base/slicing/in-slices.js';
import { bookFileName } from '../../../opds/book-file-name.js';
import { documentIn } from '../../../search/segment/segment.js';
import { spellId } from '../../identity/book-id.js';
import type { Identities } from '../../identity/identities.js';
import type { CardReader } from '../cards/card-reader.js';
import { draftPartition, finishPartition } from '../partitions/build-partition.js';
import { selectionsOf } from '../partitions/copy-list.js';
import { copiesOfBook, type Grouping, type Partition } from '../partitions/partition.js';
import type { Supplements } from '../supplement.js';

/** Some of a partition's copies, merged and indexed again as if there were no others. */
export interface Layer extends Partition {
  /** By book, the book of the whole partition that it comes from. */
  readonly origins: Int32Array;
}

export async function layerOf(
  whole: Partition,
  wanted: (copy: number) => boolean,
  supplements: Supplements,
  cards: CardReader,
): Promise<Layer> {
  const draft = await draftPartition(selectionsOf(whole.copies, wanted), cards, whole.amendments);
  const { identities, origins } = await inherit(draft.grouping, whole);
  const remade = await finishPartition(draft, identities, supplements);
  return { ...remade, identities: withOwnNames(remade, origins, whole), origins };
}

/**
 * A book's id goes to where its first visible copy is. Without the hidden copies two books may
 * merge, under the older id, or one may split, and then its further parts get ids of their own.
 */
async function inherit(
  remade: Grouping,
  { copies, books, identities: former, firstCopies }: Partition,
): Promise<{ identities: Identities; origins: Int32Array }> {
  const { entryHashes } = remade.copies;
  const originOf = (copy: number): number =>
    books[copies.entryHashes.latest(entryHashes.keys[copy] ?? 0)] ?? 0;
  const heirs = new Int32Array(firstCopies.length).fill(-1);
  const origins = new Int32Array(remade.firstCopies.length).fill(-1);
  await inSlices(remade.copies.count, (copy) => {
    const [book = 0, origin] = [remade.books[copy], originOf(copy)];
    if (heirs[origin] !== -1) return;
    heirs[origin] = book;
    const rival = origins[book] ?? -1;
    if (rival < 0 || former.dateOf(origin) < former.dateOf(rival)) origins[book] = origin;
  });

  const ownIdOf = (book: number): number => entryHashes.keys[remade.firstCopies[book] ?? 0] ?? 0;
  const splitOff = new Map<number, number>();
  origins.forEach((origin, book) => {
    if (origin >= 0) return;
    origins[book] = originOf(remade.firstCopies[book] ?? 0);
    splitOff.set(ownIdOf(book), book);
  });
  const identities: Identities = {
    of: (book) => ({
      ...former.of(origins[book] ?? 0),
      ...(splitOff.has(ownIdOf(book)) && { id: spellId(ownIdOf(book)) }),
    }),
    dateOf: (book) => former.dateOf(origins[book] ?? 0),
    bookOf(id) {
      const heir = heirs[former.bookOf(id) ?? -1] ?? -1;
      return heir < 0 ? splitOff.get(id) : heir;
    },
  };
  return { identities, origins };
}

/** A stored file name may be the title of a hidden copy. */
function withOwnNames(remade: Partition, origins: Int32Array, whole: Partition): Identities {
  const { identities, segment } = remade;
  return {
    ...identities,
    of(book) {
      const stored = identities.of(book);
      const before = copiesOfBook(whole, origins[book] ?? 0).map(
        (at) => whole.copies.entryHashes.keys[at],
      );
      const now = copiesOfBook(remade, book).map((at) => remade.copies.entryHashes.keys[at]);
      if (before.every((entryHash) => now.includes(entryHash))) return stored;
      const { title, authors } = documentIn(segment, book);
      return { ...stored, fileName: bookFileName(title, authors[0]) };
    },
  };
}
