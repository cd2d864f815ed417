import { cardOf } from './cards/card.js';
import type { Library } from './library.js';
import { sortLiveHits } from './live-hits.js';

/** Stands in until the stored books are loaded. Live hits come in the order given. */
export const emptyLibrary: Library = {
  size: 0,
  countIn: () => 0,
  book: () => undefined,
  idOf: () => undefined,
  bookOf: () => undefined,
  bookOfFile: () => undefined,
  hidden: (hits) => hits.map(() => false),
  hidesFile: () => false,
  hasHiddenIn: () => false,
  find({ offset, limit }, live = []) {
    const carded = live.map((hit) => ({ ...cardOf(hit.entry, hit.slug), hit }));
    const { unknown } = sortLiveHits(carded, () => undefined);
    const page = unknown.slice(offset, offset + limit);
    const hits = page.map(({ document, hits }) => ({ metadata: document, live: hits, score: 0 }));
    return { total: unknown.length, hits, facets: {} };
  },
  match: () => undefined,
  editions: () => [],
  similar: () => [],
  values: () => ({ initials: [], list: () => ({ total: 0, items: [] }), has: () => false }),
  titleInitials: () => [],
  lookalikes: async () => [],
};

/** For a viewer of whom it isn't known yet what they may see. */
export const closedLibrary: Library = {
  ...emptyLibrary,
  find: (request) => emptyLibrary.find(request),
  hidden: (hits) => hits.map(() => true),
  hidesFile: () => true,
};
