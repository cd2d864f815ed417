/** The fields of a query that are answered from the reader's own records, not from the index. */
export type SetField = 'status' | 'shelf' | 'available';

/** One status or shelf. `Id` is a book's lasting id, or inside the index its number. */
export type BookSet<Id = string> = {
  /** As a query names it. Case and accents don't count, and sets of one name are joined. */
  readonly name: string;
  /** Also names it in a query. */
  readonly id?: string;
} & (
  | {
      /** Called only if a query names the set. Books that the library lacks are passed over. */
      books(): Iterable<Id>;
    }
  | {
      /** A saved query, whose hits as it is written are the set. */
      readonly query: string;
    }
);

/**
 * All of a reader's sets of one kind, the empty ones too: a query that names another is refused.
 */
export type BookSets<Id = string> = (field: SetField) => readonly BookSet<Id>[];

/**
 * The same sets, with each book's id translated by `map`. Each set is read and mapped once at most.
 */
export function mapSets<From, To>(
  sets: BookSets<From>,
  map: (ids: Iterable<From>) => readonly To[],
): BookSets<To> {
  const known: Partial<Record<SetField, BookSet<To>[]>> = {};
  const mapSet = (set: BookSet<From>): BookSet<To> => {
    if ('query' in set) return set;
    let books: readonly To[] | undefined;
    const once = (): readonly To[] => {
      books ??= map(set.books());
      return books;
    };
    return { ...set, books: once };
  };
  return (field) => {
    known[field] ??= sets(field).map(mapSet);
    return known[field];
  };
}
