import type { Book, Library, Lookalikes } from '../library.js';
import type { Correction } from './correction.js';

/** Two books that the merge left apart, and that the owner has yet to decide on. */
export interface Duplicates {
  readonly books: readonly [Book, Book];
  readonly reason: string;
}

/** Without the pairs that are joined or dismissed by now, and those with a hidden book. */
export function undecided(
  lookalikes: readonly Lookalikes[],
  library: Library,
  corrections: readonly Correction[],
): Duplicates[] {
  const keyOf = (ids: readonly string[]): string =>
    String(ids.map((id) => library.idOf(id)).sort());
  const seen = new Set(
    corrections.flatMap((one) => (one.kind === 'dismiss' ? keyOf(one.books) : [])),
  );
  const pairs = lookalikes.flatMap(({ ids, reason }): Duplicates | [] => {
    const [one, other] = ids.map((id) => library.book(id));
    if (!one || !other || one.id === other.id || seen.has(keyOf(ids))) return [];
    seen.add(keyOf(ids));
    return { books: [one, other], reason };
  });
  return pairs.sort((a, b) => a.books[0].title.localeCompare(b.books[0].title));
}
