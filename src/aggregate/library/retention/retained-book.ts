import { lastingSlugOf, type OfSource, slugsOf } from '../../../base/lasting-slug.js';
import type { CrawledPage } from '../cards/card-reader.js';
import type { Library } from '../library.js';

/** A book that stays in the library whatever its sources list. It is a stored record. */
export interface RetainedBook {
  /** Its id. A live hit has none until it has joined the library. */
  readonly book?: string;
  /** What wants it kept, such as shelves. The record goes with the last. */
  readonly holders: readonly string[];
  readonly since: number;
  readonly copies: readonly RetainedCopy[];
}

export interface RetainedCopy {
  /** A lasting slug. */
  readonly source: string;
  /** The key of the page that holds the entry. */
  readonly page: string;
  /** The id of its book before corrections. */
  readonly book?: string;
}

/** The pages of the retained copies whose source has no crawled copy of their book. */
export function pagesLackingIn(
  crawled: Library,
  retained: ReadonlyMap<string, RetainedBook>,
  sources: readonly OfSource[],
): CrawledPage[] {
  const byLastingSlug = new Map(sources.map((source) => [lastingSlugOf(source), source]));
  const pages = [...retained.values()].flatMap(({ copies, since }) =>
    copies.flatMap(({ source: lastingSlug, page, book = '' }) => {
      const source = byLastingSlug.get(lastingSlug);
      if (!source || crawled.book(book)?.copies.map(lastingSlugOf).includes(lastingSlug)) return [];
      return { ...slugsOf(source), key: page, count: 1, crawledAt: since };
    }),
  );
  // The order decides which copy speaks for a book, so it must be the same on every replica.
  return pages.sort((a, b) => a.crawledAt - b.crawledAt || (a.key < b.key ? -1 : 1));
}
