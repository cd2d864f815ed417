import { keep } from '../../../base/typed-lists/id-sets.js';
import type { Segment } from '../../../search/segment/segment.js';
import { type ActivePartition, copiesOfBook, type Partition } from '../partitions/partition.js';
import type { Targets } from './targets.js';

/** An uncorrected book, and what was done to it. */
export interface Member {
  readonly segment: Segment;
  readonly id: number;
  readonly signature: string;
  /** Its copies in the settled partition. A hidden book has none. */
  readonly copies: readonly number[];
}

/**
 * The corrected books as they were last indexed all together. Those that have changed since are
 * dead in it, and are indexed with the next few corrections, just as with a base and its delta.
 */
export class Settled {
  readonly #partition: Partition;
  /** The living ones. */
  readonly #members = new Map<Segment, Map<number, Member>>();
  /** By copy, while its member lives. */
  readonly #byCopy: (Member | undefined)[];
  readonly #seen = new WeakSet<Segment>();

  constructor(partition: Partition, books: Iterable<number>, targets: Targets) {
    this.#partition = partition;
    this.#byCopy = Array.from({ length: partition.copies.count });
    for (const { segment } of targets.partitions) this.#seen.add(segment);
    for (const book of books) {
      const { partition: origin, id } = targets.locationOf(book);
      const copies = copiesOfBook(origin, id)
        .map((copy) =>
          partition.copies.entryHashes.latest(origin.copies.entryHashes.keys[copy] ?? 0),
        )
        .filter((copy) => copy >= 0);
      const { segment } = origin;
      const member = { segment, id, signature: targets.signatures.get(book) ?? '', copies };
      this.#members.set(segment, (this.#members.get(segment) ?? new Map()).set(id, member));
      for (const copy of copies) this.#byCopy[copy] = member;
    }
  }

  get size(): number {
    return this.#partition.copies.count;
  }

  get living(): ActivePartition {
    const { segment, firstCopies } = this.#partition;
    const alive = keep(segment.all, (book) => this.#byCopy[firstCopies[book] ?? 0] !== undefined);
    return { ...this.#partition, alive };
  }

  isBuiltOn({ segment }: Partition): boolean {
    return this.#seen.has(segment);
  }

  memberAt({ segment }: Partition, id: number): Member | undefined {
    return this.#members.get(segment)?.get(id);
  }

  idsIn({ segment }: Partition): Iterable<number> {
    return this.#members.get(segment)?.keys() ?? [];
  }

  /** Its number among the uncorrected books, or -1 if it has died there. */
  bookOf({ segment, id }: Member, targets: Targets): number {
    const part = targets.partitions.findIndex((partition) => partition.segment === segment);
    return targets.numberOf(part, id);
  }

  /** The members that have died, or to which something else is to be done now. */
  outdatedIn(targets: Targets): Member[] {
    const members = [...this.#members.values()].flatMap((ofSegment) => [...ofSegment.values()]);
    return members.filter((member) => {
      const book = this.bookOf(member, targets);
      return book < 0 || (targets.signatures.get(book) ?? '') !== member.signature;
    });
  }

  /** The books that need correcting and are no members, and arrivals that may merge with one. */
  *unsettledIn(targets: Targets): Generator<number> {
    for (const book of targets.signatures.keys()) {
      const { partition, id } = targets.locationOf(book);
      if (!this.memberAt(partition, id)) yield book;
    }
    for (const [part, partition] of targets.partitions.entries()) {
      if (this.isBuiltOn(partition)) continue;
      for (const [copy, id] of partition.books.entries()) {
        const keys = partition.copies.merger.keysOf(copy);
        if (keys.some((key) => this.sharing(key).length > 0)) yield targets.numberOf(part, id);
      }
    }
  }

  keysOf({ copies }: Member): number[] {
    return copies.flatMap((copy) => this.#partition.copies.merger.keysOf(copy));
  }

  /** Those with which it makes up a corrected book. */
  matesOf({ copies }: Member): Member[] {
    const { books } = this.#partition;
    return this.#membersOf(
      copies.flatMap((copy) => copiesOfBook(this.#partition, books[copy] ?? 0)),
    );
  }

  sharing(key: number): Member[] {
    return this.#membersOf(this.#partition.copies.merger.sharing(key));
  }

  remove(members: Iterable<Member>): void {
    for (const { segment, id, copies } of members) {
      this.#members.get(segment)?.delete(id);
      if (this.#members.get(segment)?.size === 0) this.#members.delete(segment);
      for (const copy of copies) this.#byCopy[copy] = undefined;
    }
  }

  #membersOf(copies: readonly number[]): Member[] {
    return copies.flatMap((copy) => this.#byCopy[copy] ?? []);
  }
}
