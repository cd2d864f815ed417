import type { BookSets } from './book-sets.js';
import type { CountedField, Guess, SearchRequest, ValueCount } from './search-request.js';

/** The fields of a book that the index stores and can give back. The caller has cleaned them. */
export interface StoredDocument {
  /** Without the series. */
  readonly title: string;
  /** Given name first. */
  readonly authors: readonly string[];
  readonly series?: { readonly name: string; readonly position?: number };
  readonly subjects: readonly string[];
  /** ISO 639-1 where there is such a code. */
  readonly languages: readonly string[];
  /** ISBN-13. */
  readonly isbns: readonly string[];
  readonly publisher?: string;
  readonly year?: number;
  /** In stars, above 0 and up to 5. */
  readonly rating?: number;
  /** Names of `FILE_FORMATS` in which a whole file is offered. */
  readonly formats: readonly string[];
  readonly sources: readonly string[];
}

/** A title's terms joined by spaces, its sort key, and how many terms stand before its subtitle. */
export type AnalysedTitle = readonly [terms: string, key: string, mainLength: number];

export interface SearchDocument extends StoredDocument {
  /** `keywords` of the description. They may be joined by spaces, which is quicker to store. */
  readonly keywords: readonly string[];
  /**
   * For a book of several sources, who has which format: `home/epub`. A source not named has all.
   */
  readonly sourceFormats?: readonly string[];
  /** The result of `analyseTitle`, if the caller has stored it. */
  readonly analysed?: AnalysedTitle;
}

/** A live hit that is not in the index. */
export interface ExtraDocument extends SearchDocument {
  /**
   * It came from a later page of its source. It sorts last, so that pages already served stay as
   * they are.
   */
  readonly trailing?: boolean;
}

/**
 * What a source answered the query with is a hit even if our own matching wouldn't find it, then
 * with a low score. It must still pass the filters.
 */
export interface SearchContext {
  /**
   * Download counts by book id. Listings are cached for each map, so pass a new one when a count
   * changes.
   */
  readonly downloads: ReadonlyMap<number, number>;
  /** The request's `sets`, with the ids of this index. */
  readonly sets?: BookSets<number>;
  /** Indexed books that a source answered with, each with the slugs of those sources. */
  readonly foundLive?: ReadonlyMap<number, readonly string[]>;
  /** Filtered, counted and ordered with the rest. `extra[n]` has the id `idCount + n`. */
  readonly extra?: readonly ExtraDocument[];
}

export interface SearchResult {
  readonly total: number;
  readonly hits: readonly { readonly id: number; readonly score: number }[];
  /** Most frequent first, then alphabetical. */
  readonly facets: Readonly<Partial<Record<CountedField, readonly ValueCount[]>>>;
  readonly guess?: Guess;
}

/** In alphabetical order; authors by surname. */
export interface ValueList {
  readonly initials: readonly ValueCount[];
  /** All values, or those under one initial. */
  list(offset: number, limit: number, initial?: string): { total: number; items: ValueCount[] };
  /** Whether some book has this value, however it is spelled. */
  has(value: string): boolean;
}

/** A book to find others like. With an `id`, its title's and description's words count too. */
export interface Example
  extends Pick<StoredDocument, 'authors' | 'series' | 'subjects' | 'languages'> {
  readonly id?: number;
}

export type SimilarField = 'series' | 'author' | 'subject' | 'word';

export interface Similar {
  readonly id: number;
  /** The field that counted most, and what the two share in it, rarest first. */
  readonly field: SimilarField;
  readonly shared: readonly string[];
}

/** A search over the alive books of one or more segments. It is immutable. */
export interface SearchIndex {
  readonly size: number;
  /** Ids count from 0 through all the segments, and those of dead books are never given out. */
  readonly idCount: number;
  document(id: number): StoredDocument;
  /** Throws `QueryError` for a query past the limits. */
  search(request: SearchRequest, context: SearchContext): SearchResult;
  /** The most similar first. */
  similar(example: Example, limit: number): Similar[];
  values(field: 'author' | 'series' | 'subject'): ValueList;
  sourceCounts(): readonly ValueCount[];
  titleInitials(): readonly ValueCount[];
}
