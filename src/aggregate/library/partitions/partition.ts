import { has } from '../../../base/typed-lists/id-sets.js';
import type { IndexPart } from '../../../search/results/index-part.js';
import type { Built } from '../../../search/segment/segment-builder.js';
import type { Identities } from '../../identity/identities.js';
import type { Amendments } from './amendments.js';
import type { CopyList } from './copy-list.js';

/**
 * Some copies, merged into books and indexed: the base, its delta, or what a viewer sees of
 * either. It never changes. A book's number is its id in the segment.
 */
export interface Partition extends Built, Grouping {
  readonly identities: Identities;
}

export interface Grouping {
  readonly copies: CopyList;
  /** By copy. */
  readonly books: Int32Array;
  /** By book. */
  readonly firstCopies: Int32Array;
  /** Only where the books are corrected. */
  readonly amendments?: Amendments;
}

/** A partition, and those of its books that no other partition replaces and no rule hides. */
export interface ActivePartition extends Partition, IndexPart {}

/** Where a book is: which of a library's partitions, and its number in that. */
export interface Location {
  readonly part: number;
  readonly id: number;
}

/** What a library is made of. The base comes first. */
export type Partitions = readonly [ActivePartition, ...ActivePartition[]];

export function allAlive(partition: Partition): ActivePartition {
  return { ...partition, alive: partition.segment.all };
}

export function isAlive({ alive }: ActivePartition, book: number | undefined): book is number {
  return book !== undefined && has(alive, book);
}

export function copiesOfBook({ copies, firstCopies }: Grouping, book: number): number[] {
  return copies.merger.copiesOf(firstCopies[book] ?? 0);
}
