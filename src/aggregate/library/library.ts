import type { Entry } from '../../opds/model.js';
import type { ValueList } from '../../search/search-index.js';
import type {
  CountedField,
  Guess,
  SearchRequest,
  ValueCount,
} from '../../search/search-request.js';
import type { EntryAddress } from '../../store/page-store.js';
import type { Identity } from '../identity/identities.js';
import type { Metadata } from '../metadata/metadata.js';

/** The crawled books that a viewer may see, merged. It never changes: a crawl brings a new one. */
export interface Library {
  readonly size: number;
  /** How many of its books this source holds. */
  countIn(slug: string): number;
  /** Also knows the ids of books that have since merged into another. */
  book(id: string): Book | undefined;
  /** The id of `book(id)`, for less work. */
  idOf(id: string): string | undefined;
  /** The book that this source's entry is, or else would be, a copy of. */
  bookOf(hit: LiveHit): Book | undefined;
  /** The book with a crawled copy that has this file, or this page stream. */
  bookOfFile(slug: string, url: string): Book | undefined;
  /** For each entry of a source, whether it is or names a book that the viewer may not see. */
  hidden(hits: readonly LiveHit[]): boolean[];
  /** Whether it is of a hidden source or a hidden book. */
  hidesFile(slug: string, url: string): boolean;
  /** Whether the owner has hidden any book of this source. */
  hasHiddenIn(slug: string): boolean;
  /** Live hits that aren't hidden join the books and each other, and are ranked with them. */
  find(request: SearchRequest, live?: readonly LiveHit[]): Found;
  /** The book that this entry would be a copy of. */
  match(entry: Entry): Book | undefined;
  /** The books of its title and author that it doesn't conflict with, though they may differ. */
  editions(entry: Entry): readonly Book[];
  /** The most similar first, without the book itself and its other editions. */
  similar(book: Metadata & { readonly id?: string }, limit: number): readonly Suggestion[];
  values(field: NameField): ValueList;
  titleInitials(): readonly ValueCount[];
  /** The pairs that a person may well find to be one book. The first call reads every book. */
  lookalikes(): Promise<readonly Lookalikes[]>;
}

export type NameField = 'author' | 'series' | 'subject';

export interface Book extends Metadata, Identity {
  /** Slugs, in the order of the config. */
  readonly sources: readonly string[];
  /** In the order of the config. */
  readonly copies: readonly EntryAddress[];
  /** The owner's description, which stands for those of its copies. */
  readonly summary?: string;
  /** If corrections have joined it: by copy, the id that it would have on its own. */
  readonly parts?: readonly string[];
}

export interface Lookalikes {
  readonly ids: readonly string[];
  /** Why they were kept apart, as a sentence without its full stop. */
  readonly reason: string;
}

export interface Suggestion {
  readonly book: Book;
  /** A sentence without its full stop: "Also by Frank Herbert". */
  readonly reason: string;
}

/** A book or a folder that a source answered a search with. */
export interface LiveHit {
  readonly slug: string;
  readonly entry: Entry;
  /** From a later upstream page. Unless it merges, it comes last, so earlier pages stand. */
  readonly trailing?: boolean;
}

export interface Hit {
  /** The book's, if there is one. */
  readonly metadata: Metadata;
  readonly book?: Book;
  /** Copies found live; at least one if there is no `book`. */
  readonly live: readonly LiveHit[];
  readonly score: number;
}

export interface Found {
  readonly total: number;
  readonly hits: readonly Hit[];
  /** Most frequent first. */
  readonly facets: Readonly<Partial<Record<CountedField, readonly ValueCount[]>>>;
  readonly guess?: Guess;
}
