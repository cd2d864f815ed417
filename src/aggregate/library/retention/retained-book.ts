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
    copies.flatMap((copy) => {
      const source = byLastingSlug.get(copy.source);
      if (!source || isCrawled(copy, crawled)) return [];
      return { ...slugsOf(source), key: copy.page, count: 1, crawledAt: since };
    }),
  );
  // The order decides which copy speaks for a book, so it must be the same on every replica.
  return pages.sort((a, b) => a.crawledAt - b.crawledAt || (a.key < b.key ? -1 : 1));
}

/** Each book that is shelved has all retained copies looked over again, so the answers are kept. */
const answers = new WeakMap<Library, WeakMap<RetainedCopy, boolean>>();

function isCrawled(copy: RetainedCopy, crawled: Library): boolean {
  const known = answers.get(crawled) ?? new WeakMap<RetainedCopy, boolean>();
  answers.set(crawled, known);
  if (!known.has(copy)) {
    const sources = crawled.book(copy.book ?? '')?.copies.map(lastingSlugOf) ?? [];
    known.set(copy, sources.includes(copy.source));
  }
  return known.get(copy) === true;
}
