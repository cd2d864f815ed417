import { QueryError } from '../search-request.js';

/** The same for a library of any size, since it limits how long other requests wait. */
const MOST_CHECKS = 1_000_000;

/**
 * Limits the work of one search, which blocks the thread. The unit is one book checked for one
 * word.
 */
export class Budget {
  #left = MOST_CHECKS;

  spend(checks: number): void {
    this.#left -= checks;
    if (this.#left >= 0) return;
    throw new QueryError(
      'The query is too broad. Use longer prefixes, or fewer very common words.',
    );
  }
}
