import type { OfSource } from '../base/lasting-slug.js';

/** One crawl of one source. Writing it is what publishes the pages that it lists. */
export interface Snapshot extends OfSource {
  /** Changes exactly when a listing or a page's content does. */
  readonly version: string;
  /** When this version was crawled. */
  readonly createdAt: number;
  /** Whether it holds all of the source's books, so that search needn't ask the source. */
  readonly complete: boolean;
  /** The root comes first. */
  readonly listings: readonly Listing[];
}

/** A feed as a reader thinks of it: an upstream page and those that follow it by `next`. */
export interface Listing {
  readonly url: string;
  readonly pages: readonly PageRef[];
  /** Where the chain goes on, if the crawl stopped before its end. */
  readonly next?: string;
}

export interface PageRef {
  readonly url: string;
  /** Names the page in the `PageStore`. */
  readonly key: string;
  /** Of entries, with the repeated ones. */
  readonly count: number;
  /** Positions of entries that an earlier page of the listing already had, in order. */
  readonly repeated?: readonly number[];
  readonly etag?: string;
  readonly lastModified?: string;
}
