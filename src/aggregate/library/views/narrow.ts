import { inSlices } from '../../../base/slicing/in-slices.js';
import { has, type IdSet, inAny, keep } from '../../../base/typed-lists/id-sets.js';
import { bookFileName } from '../../../opds/book-file-name.js';
import { documentIn } from '../../../search/segment/segment.js';
import type { Identities } from '../../identity/identities.js';
import { spellId } from '../../identity/ledger.js';
import type { CardReader } from '../cards/card-reader.js';
import { draftPartition, finishPartition } from '../partitions/build-partition.js';
import { pageOfCopy, positionsOf } from '../partitions/copy-list.js';
import {
  type ActivePartition,
  copiesOfBook,
  type Grouping,
  type Partition,
} from '../partitions/partition.js';
import { RelatedCopies } from '../partitions/related-copies.js';
import type { Supplements } from '../supplement.js';

/** A partition as it would be with only some of the sources. */
export interface Narrowed {
  /** The books that no other source has a bearing on. */
  readonly untouched: IdSet;
  /** The visible copies of the rest, merged and indexed again. */
  readonly remade: Partition;
  /** By book of `remade`, the book that it comes from. */
  readonly origins: Int32Array;
}

export async function narrow(
  partition: ActivePartition,
  sources: ReadonlySet<string>,
  supplements: Supplements,
  cards: CardReader,
): Promise<Narrowed> {
  const { copies, books, firstCopies } = partition;
  const isVisible = (copy: number): boolean => sources.has(pageOfCopy(copies, copy).slug);
  const touched = new RelatedCopies(copies);
  await inSlices(copies.count, (copy) => {
    if (!isVisible(copy)) touched.add(copy);
  });
  // The pages of dead books may have been swept.
  const positions = positionsOf(
    copies,
    (copy) => touched.has(copy) && isVisible(copy) && has(partition.alive, books[copy] ?? 0),
  );
  const draft = await draftPartition(
    copies.pages.flatMap((page, at) =>
      positions.has(at) ? { page, positions: positions.get(at) } : [],
    ),
    cards,
  );
  const { identities, origins } = await inherit(draft.grouping, partition);
  const remade = await finishPartition(draft, identities, supplements);
  return {
    untouched: keep(partition.alive, (book) => !touched.has(firstCopies[book] ?? 0)),
    remade: { ...remade, identities: withOwnNames(remade, origins, partition) },
    origins,
  };
}

/** What is left of it, now that more books of its partition may have died. */
export function livingOf(
  { untouched, remade, origins }: Narrowed,
  partition: ActivePartition,
): ActivePartition[] {
  const alive = keep(remade.segment.all, (book) => has(partition.alive, origins[book] ?? 0));
  return [
    { ...partition, alive: inAny(untouched, [partition.alive]) },
    { ...remade, alive },
  ];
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
