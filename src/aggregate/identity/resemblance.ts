import { bookFileName } from '../../opds/book-file-name.js';
import { terms } from '../../search/text/analyzer.js';

export interface Name {
  readonly title: string;
  readonly authors: readonly string[];
}

/** Of their pairs of letters, as `Austin` and `Austen` have. */
const LEAST_SHARED = 0.6;

/**
 * Whether an entry that has kept its id may still be the book of this file name. Servers give the
 * id of a deleted book to the next, and no correction replaces both the title and the author.
 */
export function mayBeRenamed(fileName: string, { title, authors }: Name): boolean {
  const before = partsOf(fileName);
  // A book without an author may have had no true title either.
  if (before.length < 2) return true;
  // Each with each, since a correction may swap the two.
  const now = [...partsOf(bookFileName(title)), ...authors.map((author) => terms(author))];
  return before.some((one) => now.some((other) => resemble(one, other)));
}

function partsOf(fileName: string): string[][] {
  const dash = fileName.indexOf(' - ');
  const parts = dash < 0 ? [fileName] : [fileName.slice(0, dash), fileName.slice(dash + 3)];
  return parts.map((part) => terms(part));
}

function resemble(one: readonly string[], other: readonly string[]): boolean {
  const [shorter, longer] = one.length <= other.length ? [one, other] : [other, one];
  if (shorter.length > 0 && shorter.every((term) => longer.includes(term))) return true;
  const [mine, theirs] = [pairsOf(one), pairsOf(other)];
  const shared = [...mine].filter((pair) => theirs.has(pair)).length;
  return 2 * shared >= LEAST_SHARED * (mine.size + theirs.size || 1);
}

function pairsOf(words: readonly string[]): Set<string> {
  return new Set(
    words.flatMap((word) => Array.from(word.slice(1), (_, at) => word.slice(at, at + 2))),
  );
}
