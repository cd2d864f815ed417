import type { OfSource } from '../base/lasting-slug.js';

/** One crawl of one source. Writing it is what publishes the pages that it lists. */
export interface Snapshot extends OfSource {
  /** Changes exactly when a listing or a page's content does. */
  readonly version: string;
  /** When this version was crawled. */
  readonly createdAt: number;
  /** On each snapshot of a source's first crawl: when the first of them was published. */
  readonly firstCrawlAt?: number;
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
  readonly fetched?: Fetched;
  /** Since when it has ended short of its own count, and holds books that it no longer shows. */
  readonly shortSince?: number;
  /** It has all of the source's books, newest first, so it gives them their order in New. */
  readonly ordersBooks?: boolean;
}

/** A run of a listing's entries. It outlasts the source's own pages, which each arrival shifts. */
export interface PageRef {
  /** Names the page in the `PageStore`. */
  readonly key: string;
  /** Of entries, with the repeated ones. */
  readonly count: number;
  /** Only from older releases: positions of entries that an earlier page had, in order. */
  readonly repeated?: readonly number[];
  /** Only from older releases, which stored the source's pages as they came. */
  readonly url?: string;
}

/** The source's pages that the listing begins with, so that a 304 can stand for their entries. */
export interface Fetched {
  /** The source's `settingsOf`. With another login or parser, the validators don't count. */
  readonly reading: string;
  readonly pages: readonly FetchedPage[];
}

export interface FetchedPage {
  readonly url: string;
  /** Of the listing's entries. */
  readonly count: number;
  readonly next?: string;
  /** What it announced. */
  readonly total?: number;
  readonly etag?: string;
  readonly lastModified?: string;
}
