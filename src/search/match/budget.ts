import { QueryError } from '../search-request.js';

/** It doesn't grow with the library: the limit is on how long other requests wait. */
const MOST_CHECKS = 1_000_000;

/** A search holds the thread, so it may do only so much. The unit is one book checked for a word. */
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
