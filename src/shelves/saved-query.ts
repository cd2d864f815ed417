import type { Found, Library, NameField } from '../aggregate/library/library.js';
import type { BookSets } from '../search/book-sets.js';
import { isPlain } from '../search/query/plainness.js';
import { leavesOf } from '../search/query/query.js';
import { flawOf } from '../search/query/query-flaw.js';
import { parseQuery } from '../search/query/query-parser.js';
import { QueryError } from '../search/search-request.js';
import { words } from '../search/text/analyzer.js';
import { quoted } from './query-names.js';
import type { ShelfSettings } from './shelf.js';

/** Finds the books of an author, a series or a subject, and not those of a longer name. */
export function queryOfName(field: NameField, name: string): string {
  return `${field}:${quoted(`=${name}`)}`;
}

/** A search reads `Dune: Messiah` as plain words, where a saved query would be refused. */
export function queryOfSearch(typed: string): string {
  const needsWords = flawOf(typed, undefined, { sets: true }) && isPlain(parseQuery(typed));
  return needsWords
    ? words(typed)
        .filter((word) => word !== 'or')
        .join(' ')
    : typed.replace(/\s+/g, ' ');
}

/** Why a shelf can't follow its query, as a sentence. `sets` include the shelf itself. */
export function savedQueryFlaw(
  { query, shared }: ShelfSettings,
  library: Library,
  slugs: readonly string[],
  sets: BookSets,
): string | undefined {
  if (!query) return undefined;
  const flaw = flawOf(query, slugs, { sets: true });
  if (flaw) return flaw;
  const leaves = leavesOf(parseQuery(query).query);
  if (shared && leaves.some((leaf) => leaf.kind === 'set' && leaf.field === 'shelf')) {
    return 'A shared shelf can’t name a shelf, as other readers have other ones.';
  }
  return hitsOf(query, library, sets, 0).failure;
}

/** The newest first. A query fails when a shelf that it names has gone, and then finds nothing. */
export function hitsOf(
  query: string,
  library: Library,
  sets: BookSets,
  limit: number,
): Pick<Found, 'hits' | 'total'> & { readonly failure?: string } {
  try {
    const sort = [{ by: 'added', descending: true }] as const;
    return library.find({ filterQueries: [query], sets, sort, offset: 0, limit });
  } catch (error) {
    if (error instanceof QueryError) return { hits: [], total: 0, failure: error.message };
    throw error;
  }
}
