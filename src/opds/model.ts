// The one model behind every parser and renderer. All text in it is plain text, never markup, and
// all dates are RFC 3339 unless a field says otherwise.

export interface Feed {
  readonly id: string;
  readonly title: string;
  readonly subtitle?: string;
  readonly updated?: string;
  /** Paging, search and other links of the feed itself. Facets stand apart. */
  readonly links: readonly Link[];
  readonly facets: readonly FacetGroup[];
  /** Folders and books in one list, grouped ones too, so that a page is always a slice. */
  readonly entries: readonly Entry[];
  readonly paging?: Paging;
}

export interface Paging {
  readonly total?: number;
  /** Counted from 0. */
  readonly offset?: number;
  readonly limit?: number;
}

export interface FacetGroup {
  readonly title: string;
  readonly facets: readonly Facet[];
}

export interface Facet {
  readonly title: string;
  readonly href: string;
  readonly count?: number;
  readonly active?: boolean;
}

/** A publication or a folder; its links say which. */
export interface Entry {
  /** Empty when the source gave none. */
  readonly id: string;
  readonly title: string;
  readonly subtitle?: string;
  readonly updated?: string;
  readonly authors?: readonly Contributor[];
  readonly contributors?: readonly Contributor[];
  /** Lines and paragraphs are kept as line breaks. */
  readonly description?: string;
  /** BCP 47 tags. */
  readonly languages?: readonly string[];
  readonly publisher?: string;
  /** When the work was published: `YYYY`, `YYYY-MM` or `YYYY-MM-DD`. */
  readonly issued?: string;
  /** Besides `id`; ISBNs above all. */
  readonly identifiers?: readonly string[];
  readonly subjects?: readonly Subject[];
  readonly series?: Series;
  readonly rights?: string;
  readonly numberOfPages?: number;
  /** In stars, from 0 to 5. It may be fractional. */
  readonly rating?: number;
  /** Calibre's custom columns. */
  readonly columns?: readonly Column[];
  readonly group?: Group;
  readonly links: readonly Link[];
}

export interface Contributor {
  readonly name: string;
  /** An OPDS 2 role other than author, such as `translator`. */
  readonly role?: string;
  /** A feed of their books. */
  readonly href?: string;
}

export interface Subject {
  readonly name: string;
  readonly code?: string;
  readonly scheme?: string;
}

export interface Series {
  readonly name: string;
  readonly position?: number;
  /** The year in which this run of a comic began. Publishers start a series again at number 1. */
  readonly since?: number;
  /** A feed of its books. */
  readonly href?: string;
}

export interface Column {
  /** The heading that the library's owner gave it, such as `Read by`. */
  readonly name: string;
  /** Several values are joined by `, `. */
  readonly value: string;
}

export interface Group {
  readonly title: string;
  /** The feed of which this group is a sample. */
  readonly href?: string;
}

export interface Link {
  /** One of `Rel` wherever it has a name for the meaning; parsers replace older spellings. */
  readonly rel: string;
  /** Parsers make it absolute. Only search and page-stream links keep `{variables}`. */
  readonly href: string;
  readonly type?: string;
  readonly title?: string;
  /** In bytes. */
  readonly length?: number;
  /** Of entries in the linked feed. */
  readonly count?: number;
  readonly prices?: readonly Price[];
  readonly indirectAcquisition?: readonly IndirectAcquisition[];
  readonly availability?: Availability;
  readonly holds?: { readonly total?: number; readonly position?: number };
  readonly copies?: { readonly total?: number; readonly available?: number };
  readonly stream?: PageStream;
}

export interface Price {
  readonly value: number;
  readonly currency: string;
}

export interface IndirectAcquisition {
  readonly type: string;
  readonly children?: readonly IndirectAcquisition[];
}

export interface Availability {
  readonly state: 'available' | 'unavailable' | 'reserved' | 'ready';
  readonly since?: string;
  readonly until?: string;
}

/** OPDS-PSE. */
export interface PageStream {
  readonly count: number;
  readonly lastRead?: number;
  readonly lastReadDate?: string;
}

export interface SearchDescription {
  readonly title: string;
  /** The template that answers with a feed. */
  readonly template: string;
  /** The number of the first page and of the first hit, where they aren't 1. */
  readonly pageOffset?: number;
  readonly indexOffset?: number;
}
