import type { Clock } from '../../base/clock.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { holdsPage } from '../../store/page-store.js';
import type { Listing, Snapshot } from '../../store/snapshot.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import { isArrivalsListing } from '../arrivals/newest-feed.js';
import { crawlPlan } from '../crawl-plan.js';
import type { CrawlResult } from '../crawl-state.js';
import type { Answer } from '../listing/page-fetcher.js';
import { type PassParts, SourcePass } from '../listing/source-pass.js';
import { pagesPrefix } from '../source-records.js';
import { coverage } from './coverage.js';
import type { CrawlBudget } from './crawl-budget.js';
import { readTree } from './crawl-tree.js';
import { nextSnapshot } from './next-snapshot.js';
import type { PartialCrawl } from './partial-crawl.js';

export interface CrawlJob extends PassParts {
  readonly clock: Clock;
  readonly budget: CrawlBudget;
  readonly previous?: Snapshot;
  /** Kept up to date with what has been read. */
  readonly partial?: PartialCrawl;
  /** What an interrupted crawl had read. It stands in for the listings of `previous`. */
  readonly checkpoint?: readonly Listing[];
}

/** The source's failures are part of the result. Those of the store are thrown. */
export async function crawl(job: CrawlJob): Promise<CrawlResult> {
  const { upstream, budget, previous, partial } = job;
  const { source } = upstream;
  const stored = await intactListings(job);
  const over = new AbortController();
  const signal = AbortSignal.any([job.signal, over.signal]);
  try {
    const pass = new SourcePass({ ...job, signal }, stored);
    budget.countPage();
    const root = await fetchRoot(pass, job);
    if (root instanceof UpstreamError) return { failure: root };
    const plan = crawlPlan(source, root.content, await upstream.isPrivate?.());
    const context = { source, plan, pass, budget, partial, now: job.clock.now() };
    const tree = await readTree(context, root);
    const results = [...tree.values()];
    const failure = gravest(results.flatMap((result) => result.failure ?? []));
    const { complete, note } = coverage(context, tree);
    const read = results
      .map(({ listing }) =>
        listing.url === plan.newestListing ? { ...listing, ordersBooks: true } : listing,
      )
      .filter(({ pages }) => pages.length > 0);
    const snapshot = nextSnapshot(job, {
      // What stands in for a failed page is only as complete as the crawl that it came from.
      complete: complete && (!failure || previous?.complete === true),
      listings: failure ? [...read, ...stored.filter(isArrivalsListing)] : read,
    });
    return { snapshot, failure, note };
  } finally {
    over.abort();
  }
}

async function fetchRoot(pass: SourcePass, { upstream, trust }: CrawlJob): Promise<Answer> {
  const { url } = upstream.source;
  if (trust === 'stored') {
    // The stored page answers, but only a real request finds the catalog and starts a session.
    const real = await pass.fetcher.fetch(url, pass.nothingHeld(url));
    if (real instanceof UpstreamError) return real;
  }
  return pass.fetcher.fetch(url, pass.held(url));
}

/** Leaves out pages that have gone missing from the store, so that the crawl brings them back. */
async function intactListings(job: CrawlJob): Promise<readonly Listing[]> {
  const { store, upstream, previous, checkpoint } = job;
  const listings = checkpoint ?? previous?.listings;
  if (!listings) return [];
  const slug = lastingSlugOf(upstream.source);
  const keys = new Set(await store.keys(pagesPrefix(slug)));
  return listings.map((listing) => {
    const pages = listing.pages.filter(({ key, count }) => holdsPage(keys, { slug, key }, count));
    const intact = pages.length === listing.pages.length;
    return intact ? listing : { ...listing, pages, fetched: undefined };
  });
}

/** The one that asks for the longest pause, else the first. */
function gravest(failures: readonly UpstreamError[]): UpstreamError | undefined {
  const pause = (failure: UpstreamError): number => failure.details.retryAfter ?? -1;
  return failures.toSorted((a, b) => pause(b) - pause(a))[0];
}
