/** Where servers mean different things by the same markup. */
export interface Dialect {
  /** Atom's `published` is the book's own date, not the day when it joined the catalog. */
  readonly publishedIsIssued?: boolean;
  /** An entry's content opens with a line for each of Calibre's custom columns. */
  readonly listsColumns?: boolean;
}

export type DialectOf = (feedId: string) => Dialect;
