import type { Book } from '../aggregate/library/library.js';
import type { Supplement } from '../aggregate/library/supplement.js';
import type { Link } from '../opds/model.js';
import type { Upstream } from '../upstream/upstream.js';

/** What none of a book's copies has. */
export type Gap = 'cover' | 'description' | 'subjects' | 'year';

export interface Filling extends Supplement {
  /** The cover and its thumbnail, to be sealed for `GapFiller.covers`. */
  readonly images: readonly Link[];
}

/** A third party that knows what sources leave out. */
export interface GapFiller {
  /** For the credit on a book's page. */
  readonly name: string;
  /** The cover route serves this like a source. Its slug is none that a source can have. */
  readonly covers: Upstream;
  /**
   * For a book that a reader has listed: what is known for these gaps, or undefined if nothing is.
   * It never waits. What isn't known yet is asked for in the background.
   */
  fill(book: Book, gaps: readonly Gap[]): Filling | undefined;
}

/** Its part of `/api/status`. */
export interface GapFillerStatus {
  readonly state: 'ok' | 'asking' | 'error';
  /** Counts of books. */
  readonly waiting: number;
  readonly found: number;
  readonly missed: number;
  readonly error: string | null;
  readonly nextTry: string | null;
}
