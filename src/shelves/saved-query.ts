import type { Library } from '../aggregate/library/library.js';
import type { BookSets } from '../search/book-sets.js';
import { leavesOf } from '../search/query/query.js';
import { flawOf } from '../search/query/query-flaw.js';
import { parseQuery } from '../search/query/query-parser.js';
import { QueryError } from '../search/search-request.js';
import type { ShelfSettings } from './shelf.js';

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
  try {
    library.find({ filterQueries: [query], sets, offset: 0, limit: 0 });
    return undefined;
  } catch (error) {
    if (error instanceof QueryError) return error.message;
    throw error;
  }
}
