import type { Library } from './library.js';
import { sortLiveHits } from './live-hits.js';

/** Stands in until the stored books are loaded. Live hits come in the order given. */
export const emptyLibrary: Library = {
  size: 0,
  countIn: () => 0,
  book: () => undefined,
  find({ offset, limit }, live = []) {
    const { unknown } = sortLiveHits(live, () => undefined);
    const page = unknown.slice(offset, offset + limit);
    const hits = page.map(({ document, hits }) => ({ metadata: document, live: hits, score: 0 }));
    return { total: unknown.length, hits, facets: {} };
  },
  match: () => undefined,
  editions: () => [],
  similar: () => [],
  values: () => ({ initials: [], list: () => ({ total: 0, items: [] }), has: () => false }),
  titleInitials: () => [],
};
