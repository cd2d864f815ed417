import { type CrawlPlan, isOwnHost, leadsToBooks } from '../crawl-plan.js';
import { MAX_PAGES, PAGE_LIMIT_NOTE } from './crawl-budget.js';
import type { Tree } from './crawl-tree.js';
import type { ListingContext, ListingResult } from './read-listing.js';

export interface Coverage {
  /** Whether all of the source's books are known to be held. */
  readonly complete: boolean;
  readonly note?: string;
}

/** A listing that was cut short, or the URL of one that was never entered. */
type Gap = ListingResult | string;

/** All books are held if the profile's listings are, or else if every folder is. */
export function coverage({ source, plan, budget }: ListingContext, tree: Tree): Coverage {
  if (plan.barred) return { complete: false, note: plan.note };
  if (tree.fullList) return { complete: true };
  const hasBooks = budget.progress.books > 0;
  const descends = plan.profile?.descend !== undefined;
  const inListings = findGap(tree, plan.listings, ({ folders }) =>
    descends ? folders.filter((url) => leadsToBooks(plan, url)) : folders,
  );
  if (plan.profile && !inListings && (hasBooks || !descends)) return { complete: true };
  const inFolders = findGap(tree, [source.url], ({ folders, groups }) => [...folders, ...groups]);
  // A catalog that lists no books may still find some.
  if (!inFolders && hasBooks) return { complete: true };
  const gap = plan.depth === 'listings' ? inListings : inFolders;
  return { complete: false, note: explain(gap, plan, tree) };
}

function explain(gap: Gap | undefined, plan: CrawlPlan, tree: Tree): string | undefined {
  if (gap === undefined) return 'the catalog lists no books, so search asks it live.';
  if (typeof gap !== 'string') return gap.note ?? (gap.failure ? undefined : plan.note);
  if (tree.size >= MAX_PAGES) return PAGE_LIMIT_NOTE;
  return isOwnHost(plan, gap) ? plan.note : 'folders on other hosts were not read.';
}

function findGap(
  tree: Tree,
  starts: readonly string[],
  linksOf: (result: ListingResult) => readonly string[],
): Gap | undefined {
  let unread: string | undefined;
  const urls = new Set(starts);
  for (const url of urls) {
    const result = tree.get(url);
    if (!result) unread ??= url;
    else if (!result.whole) return result;
    else for (const link of linksOf(result)) urls.add(link);
  }
  return unread;
}
