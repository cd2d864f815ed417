export interface ImportReport {
  /** How many of the file's shelves the reader now has. */
  readonly shelves: number;
  /** How many of its books the library has. */
  readonly books: number;
  /** How many of its statuses and places were newer than the reader's. */
  readonly statuses: number;
  readonly places: number;
  /** The books that the library lacks. */
  readonly missing: readonly { readonly title: string; readonly author: string }[];
  /** A sentence for each other thing that was left out. */
  readonly notes: readonly string[];
}
