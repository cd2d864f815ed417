import type { BookSets } from './book-sets.js';

/** Fields with whole values, which can be counted, listed and filtered by. */
export type FacetField =
  'source' | 'language' | 'format' | 'author' | 'series' | 'subject' | 'publisher' | 'year';

/** `initial` is the first letter of the title. */
export type CountedField = FacetField | 'initial';

export type TextField = 'title' | 'author' | 'series' | 'subject' | 'publisher' | 'description';

export interface Sort {
  /** `series` is reading order, `added` the first-seen date. */
  readonly by:
    | 'relevance'
    | 'title'
    | 'author'
    | 'series'
    | 'year'
    | 'rating'
    | 'added'
    | 'downloads';
  readonly descending?: boolean;
}

export interface SearchRequest {
  /** In the query language. Absent or blank matches every book. */
  readonly query?: string;
  /**
   * `literal` guesses nothing. `strict`, the default, needs every word, but completes the last and
   * corrects typos when nothing else is found. `forgiving` takes plain words as a person's memory
   * of a book, and may leave some out.
   */
  readonly matching?: 'literal' | 'strict' | 'forgiving';
  /** Solr's `mm`: how many of the query's clauses without an operator a hit needs. */
  readonly minimumMatch?: string;
  /** Further queries that a hit must match. They don't count towards its rank. */
  readonly filterQueries?: readonly (string | FilterQuery)[];
  /** For each, a hit needs one of the whole values. */
  readonly valueFilters?: readonly ValueFilter[];
  /** Whole values that a hit must have, spelled as facets give them. */
  readonly filters?: Readonly<Partial<Record<FacetField, string>>>;
  /**
   * Those of `filters` that a reader chose among a result's facets. They don't change what is
   * guessed, so that a facet's count is what its link shows.
   */
  readonly chosen?: readonly FacetField[];
  /** What `status:` and `shelf:` mean for this reader. Without it they are refused. */
  readonly sets?: BookSets;
  /** The first letter of the title, as `Library.titleInitials` gives it. */
  readonly initial?: string;
  readonly addedSince?: number;
  /** Only books that were downloaded through this server. */
  readonly downloaded?: boolean;
  /** Where bare words are looked for, with weights: Solr's `qf`. */
  readonly fields?: Readonly<Partial<Record<TextField, number>>>;
  readonly operator?: 'AND' | 'OR';
  /** Later ones break ties, and the order is total. Best first by default, else by title. */
  readonly sort?: readonly Sort[];
  readonly facets?: readonly CountedField[];
  /** How many values of each facet to give. All by default. */
  readonly facetLimit?: number;
  readonly offset: number;
  readonly limit: number;
}

export interface FilterQuery extends Pick<SearchRequest, 'fields' | 'operator' | 'minimumMatch'> {
  readonly query: string;
}

export interface ValueFilter {
  readonly field: FacetField | 'isbn';
  readonly values: readonly string[];
  /** Whether a value need only start so. */
  readonly prefix?: boolean;
}

export interface ValueCount {
  readonly value: string;
  readonly count: number;
}

/** How the best hit departs from what was typed. At least one of the lists has something. */
export interface Guess {
  readonly dropped: readonly string[];
  readonly corrected: readonly { readonly typed: string; readonly found: string }[];
}

/**
 * A query past the limits, an unknown shelf or status, or a malformed `mm`. The message names the
 * cause.
 */
export class QueryError extends Error {
  override readonly name = 'QueryError';
}
