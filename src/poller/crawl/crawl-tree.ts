import pLimit from 'p-limit';
import { type CrawlPlan, enters } from '../crawl-plan.js';
import type { Answer } from '../listing/page-fetcher.js';
import { MAX_PAGES } from './crawl-budget.js';
import { type ListingContext, type ListingResult, readListing } from './read-listing.js';
import { LISTINGS_AT_ONCE, WholeWalk } from './walk/whole-walk.js';

/** By URL, level by level, and in the source's order whichever answer came first. */
export interface Tree extends ReadonlyMap<string, ListingResult> {
  /** Of an unknown server: the listing that says it has all books, if the rest bore that out. */
  readonly fullList?: string;
}

export async function readTree(context: ListingContext, rootAnswer: Answer): Promise<Tree> {
  const { source, plan } = context;
  if (plan.depth === 'whole') return readWhole(context, rootAnswer);
  const root = await readListing(context, source.url, rootAnswer);
  const tree = new Map([[source.url, root]]);
  const limit = pLimit(LISTINGS_AT_ONCE);
  const listings = plan.depth === 'listings' ? plan.listings : [source.url];
  let found = listings.flatMap((url) =>
    url === source.url ? foldersToEnter(plan, [root], 1) : url,
  );
  for (let level = 2; found.length > 0; level++) {
    const urls = [...new Set(found)].filter((url) => !tree.has(url));
    const results = await limit.map(urls.slice(0, MAX_PAGES - tree.size), (url) =>
      readListing(context, url),
    );
    for (const result of results) tree.set(result.listing.url, result);
    found = foldersToEnter(plan, results, level);
  }
  return tree;
}

async function readWhole(context: ListingContext, rootAnswer: Answer): Promise<Tree> {
  const walk = new WholeWalk(context);
  await walk.run(rootAnswer);
  const tree = new Map<string, ListingResult>();
  const urls = new Set([context.source.url]);
  for (const url of urls) {
    const result = walk.results.get(url);
    if (!result) continue;
    tree.set(url, result);
    for (const below of [...result.folders, ...result.groups]) urls.add(below);
  }
  return Object.assign(tree, { fullList: walk.fullList });
}

function foldersToEnter(plan: CrawlPlan, results: ListingResult[], level: number): string[] {
  return results.flatMap(({ folders }) => folders.filter((url) => enters(plan, url, level)));
}
