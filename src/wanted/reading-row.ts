import type { Series } from '../opds/model.js';

/** Part of the store format. */
export interface ReadingRow {
  /** As the file spells them. The author is empty if it names none. */
  readonly title: string;
  readonly author: string;
  /** From a column of their own. */
  readonly coAuthors?: string;
  readonly series?: Series;
  /** ISBN-13. */
  readonly isbns: readonly string[];
  /** `other` is paused or given up, and in older lists also begun. */
  readonly shelf: 'to-read' | 'reading' | 'read' | 'other';
  /** Up to 5. */
  readonly rating?: number;
  /** When the reader typed it. Such a row is of no file, and outlives imports. */
  readonly typedAt?: number;
}
