import type { Entry } from '../../opds/model.js';

/** What a third party knows of a book. It only fills gaps, and never takes part in a merge. */
export interface Supplement extends Pick<Entry, 'description'> {
  readonly subjects?: readonly string[];
  readonly year?: number;
}

/** By the id of a book. */
export type Supplements = ReadonlyMap<string, Supplement>;
