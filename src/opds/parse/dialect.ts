/** Where servers mean different things by the same markup. */
export interface Dialect {
  /** Atom's `published` is the book's own date, not the day when it joined the catalog. */
  readonly publishedIsIssued?: boolean;
}

export type DialectOf = (feedId: string) => Dialect;
