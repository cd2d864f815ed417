import { has } from '../../../base/typed-lists/id-sets.js';
import { IndexBuilder } from '../../../search/index-builder.js';
import { exactHits } from '../../../search/results/index-part.js';
import type { CardReader } from '../cards/card-reader.js';
import { eachText, pageOfCopy } from '../partitions/copy-list.js';
import { type ActivePartition, allAlive, copiesOfBook } from '../partitions/partition.js';

/** By slug, the query whose hits in that source stay out of the library. */
export type Excludes = ReadonlyMap<string, string>;

/** What the sources' `exclude` takes from one partition. */
export interface Exclusion {
  /** By copy, 1 if it is excluded. */
  readonly copies: Uint8Array;
  /** By book, 1 if all of its copies are. */
  readonly books: Uint8Array;
  /** The books that lose some of their copies. */
  readonly thinned: readonly number[];
}

/** Each copy is judged by what it says itself, not by what other sources say of its book. */
export async function exclusionOf(
  partition: ActivePartition,
  excludes: Excludes,
  cards: CardReader,
): Promise<Exclusion> {
  const copies = new Uint8Array(partition.copies.count);
  const books = new Uint8Array(partition.firstCopies.length);
  if (excludes.size === 0) return { copies, books, thinned: [] };
  const excluded = [
    ...hitsAmongLone(partition, excludes),
    ...(await hitsAmongMerged(partition, excludes, cards)),
  ];
  for (const copy of excluded) copies[copy] = 1;
  const touched = [...new Set(excluded.map((copy) => partition.books[copy] ?? 0))];
  for (const book of touched) {
    books[book] = Number(copiesOfBook(partition, book).every((copy) => copies[copy]));
  }
  return { copies, books, thinned: touched.filter((book) => !books[book]) };
}

/** A copy that is its book's only one is indexed already. */
function hitsAmongLone(partition: ActivePartition, excludes: Excludes): number[] {
  return [...excludes].flatMap(([slug, query]) =>
    Array.from(exactHits(allAlive(partition), query), (book) => copiesOfBook(partition, book))
      .flatMap((copies) => (copies.length === 1 ? copies : []))
      .filter((copy) => pageOfCopy(partition.copies, copy).slug === slug),
  );
}

async function hitsAmongMerged(
  partition: ActivePartition,
  excludes: Excludes,
  cards: CardReader,
): Promise<number[]> {
  const slugOf = (copy: number): string => pageOfCopy(partition.copies, copy).slug;
  const wanted = partition.books.map((book, copy) =>
    Number(
      excludes.has(slugOf(copy)) &&
        copiesOfBook(partition, book).length > 1 &&
        has(partition.alive, book),
    ),
  );
  const [builder, copies] = [new IndexBuilder(), [] as number[]];
  await eachText(
    partition.copies,
    (copy) => wanted[copy] === 1,
    cards,
    (text, copy) => {
      builder.add({ ...text, sources: [slugOf(copy)] });
      copies.push(copy);
    },
  );
  const built = await builder.build(new Float64Array(copies.length));
  const part = { ...built, alive: built.segment.all };
  return [...excludes].flatMap(([slug, query]) =>
    Array.from(exactHits(part, query), (id) => copies[id] ?? 0).filter(
      (copy) => slugOf(copy) === slug,
    ),
  );
}
