import type { IdSet } from '../../base/typed-lists/id-sets.js';
import type { BookSets } from '../book-sets.js';
import type { Segment } from './segment.js';

/**
 * A segment, and those of its books that are alive. The others are outdated, or hidden from a
 * viewer.
 */
export interface Part {
  readonly segment: Segment;
  readonly alive: IdSet;
  /** For one request: its reader's statuses and shelves, with this segment's ids. */
  readonly sets?: BookSets<number>;
}

/** The first is the largest, and says which terms are rare. */
export type Parts = readonly [Part, ...Part[]];

/** The books of a segment that a request is about. No other book may influence a guess. */
export interface Searched extends Omit<Part, 'alive'> {
  /** Those of `ids` that are searched. It takes time by their number, not by the segment's size. */
  among(ids: IdSet): IdSet;
}
