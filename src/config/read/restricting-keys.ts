import { distance } from 'fastest-levenshtein';
import { FEEDS, type List, USERS } from '../options.js';

/** The list whose items have an option of about this name that keeps books from readers. */
export function listRestrictedBy(name: string): List | undefined {
  return [USERS, FEEDS].find(({ options }) =>
    Object.entries(options).some(
      ([key, { restricts }]) => restricts && distance(name.toLowerCase(), key) <= 1,
    ),
  );
}
