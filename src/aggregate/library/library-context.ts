import type { DownloadCounts } from './download-counter.js';
import type { Partitions } from './partitions/partition.js';

/** What the owner's library and all its views have in common. */
export interface LibraryContext {
  /** All books as the sources give them. */
  readonly uncorrected: Partitions;
  /** By `entryHash`, the slug of each copy that the owner has hidden. */
  readonly hiddenCopies: ReadonlyMap<number, string>;
  /** By slug, the query whose hits in that source stay out of the library. */
  readonly excludes: ReadonlyMap<string, string>;
  /** By slug, for the sources that were renamed. */
  readonly lastingSlugs: ReadonlyMap<string, string>;
  /** The ids under which a book may be found, the surest first. */
  lineOf(id: string): Iterable<number>;
  downloadCounts(): DownloadCounts;
}
