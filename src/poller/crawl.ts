import { createHash } from 'node:crypto';
import type { Clock } from '../base/clock.js';
import { holdsPage, type PageStore } from '../store/page-store.js';
import type { Listing, PageRef, Snapshot } from '../store/snapshot.js';
import type { Store } from '../store/store.js';
import type { Upstream } from '../upstream/upstream.js';
import { UpstreamError } from '../upstream/upstream-error.js';
import { coverage } from './coverage.js';
import type { CrawlBudget } from './crawl-budget.js';
import { crawlPlan } from './crawl-plan.js';
import { readTree } from './crawl-tree.js';
import { contentOf, PageFetcher, type PageListener } from './page-fetcher.js';
import { pagesPrefix } from './source-records.js';

export interface CrawlJob {
  readonly upstream: Upstream;
  readonly store: Store;
  readonly pages: PageStore;
  readonly clock: Clock;
  readonly onPage?: PageListener;
  readonly budget: CrawlBudget;
  readonly previous?: Snapshot;
  /** False after a change of login: the same validators may stand for another account's view. */
  readonly conditional: boolean;
  readonly signal: AbortSignal;
}

export interface CrawlResult {
  /** Absent if nothing could be read. Its pages are stored, but it isn't published. */
  readonly snapshot?: Snapshot;
  readonly failure?: Error;
  readonly note?: string;
}

/** The source's failures are part of the result. Those of the store are thrown. */
export async function crawl(job: CrawlJob): Promise<CrawlResult> {
  const { upstream, pages, onPage, budget, previous } = job;
  const { source } = upstream;
  const stored = await intactListings(job);
  const known = pagesByUrl(job.conditional ? stored.values() : []);
  const over = new AbortController();
  const signal = AbortSignal.any([job.signal, over.signal]);
  try {
    const fetcher = new PageFetcher({ upstream, pages, onPage, known, signal });
    budget.countPage();
    const root = await fetcher.fetch(source.url);
    if (root instanceof UpstreamError) return { failure: root };
    const context = { source, plan: crawlPlan(source, contentOf(root)), fetcher, budget, stored };
    const tree = await readTree(context, root);
    const results = [...tree.values()];
    const failure = gravest(results.flatMap((result) => result.failure ?? []));
    const { complete, note } = coverage(context, tree);
    const listings = results.map(({ listing }) => listing).filter(({ pages }) => pages.length > 0);
    const version = versionOf(listings);
    const snapshot = {
      slug: source.slug,
      version,
      createdAt: version === previous?.version ? previous.createdAt : job.clock.now(),
      // What stands in for a failed page is only as complete as the crawl that it came from.
      complete: complete && (!failure || previous?.complete === true),
      listings,
    };
    return { snapshot, failure, note };
  } finally {
    over.abort();
  }
}

/** Leaves out pages that have gone missing from the store, so that the crawl brings them back. */
async function intactListings({ store, previous }: CrawlJob): Promise<Map<string, Listing>> {
  if (!previous) return new Map();
  const { slug } = previous;
  const keys = new Set(await store.keys(pagesPrefix(slug)));
  const isIntact = ({ key, count }: PageRef): boolean => holdsPage(keys, { slug, key }, count);
  return new Map(
    previous.listings.map((listing) => [
      listing.url,
      { ...listing, pages: listing.pages.filter(isIntact) },
    ]),
  );
}

function pagesByUrl(listings: Iterable<Listing>): Map<string, PageRef> {
  // After a failure a listing can hold an older copy of a page behind the current one.
  const pages = [...listings].flatMap((listing) => listing.pages).reverse();
  return new Map(pages.map((page) => [page.url, page]));
}

/** The one that asks for the longest pause, else the first. */
function gravest(failures: readonly UpstreamError[]): UpstreamError | undefined {
  const pause = (failure: UpstreamError): number => failure.details.retryAfter ?? -1;
  return failures.toSorted((a, b) => pause(b) - pause(a))[0];
}

function versionOf(listings: readonly Listing[]): string {
  const hash = createHash('sha256');
  for (const { url, next, pages } of listings) {
    hash.update(JSON.stringify([url, next, pages.map(({ key }) => key)]));
  }
  return hash.digest('hex').slice(0, 16);
}
