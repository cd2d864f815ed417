import type { BookSet, BookSets } from '../book-sets.js';
import type { InSet } from '../query/query.js';
import { QueryError } from '../search-request.js';
import { fold } from '../text/analyzer.js';

const MOST_NAMES_LISTED = 10;

/** The sets that `status:` or `shelf:` names. Throws `QueryError` for a name that none has. */
export function namedSets(
  { field, name, prefix }: InSet,
  sets: BookSets<number> | undefined,
): BookSet<number>[] {
  if (!sets) throw new QueryError(`${field}: can't be used here, as there is no reader.`);
  const all = sets(field);
  const typed = nameKey(name);
  if (prefix) return all.filter((set) => nameKey(set.name).startsWith(typed));
  const named = all.filter((set) => nameKey(set.name) === typed || set.id === name);
  if (named.length > 0) return named;
  if (field === 'available') throw new QueryError('available: takes only the word "now".');
  const names = all.slice(0, MOST_NAMES_LISTED).map((set) => `"${set.name}"`);
  const more = all.length > names.length ? ' and more' : '';
  const known = names.length > 0 ? `There are ${names.join(', ')}${more}.` : 'There are none yet.';
  throw new QueryError(`"${name}" is not a ${field}. ${known}`);
}

/** Names that are the same in this form name the same set. */
export function nameKey(name: string): string {
  return fold(name).replace(/\s+/g, ' ').trim();
}
