import type { IdSet } from '../../base/typed-lists/id-sets.js';
import type { Segment } from './segment.js';

/** A segment, and those of its books that count. The others are outdated, or hidden from a viewer. */
export interface Part {
  readonly segment: Segment;
  readonly alive: IdSet;
}

/** The first is the largest, and says which terms are rare. */
export type Parts = readonly [Part, ...Part[]];

export function wholeOf(segment: Segment): Part {
  return { segment, alive: segment.all };
}
