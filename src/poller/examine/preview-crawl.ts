import { folderLink, isBook } from '../../opds/links.js';
import type { Entry, Feed } from '../../opds/model.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import { type CrawlPlan, enters, safeFolders } from '../crawl-plan.js';

/** Enough to reach the first books of any known server, and to look round an unknown one. */
const MAX_PAGES = 12;

export interface CrawlPreview {
  /** The first page with books that a crawl would read. */
  readonly page?: Feed;
  /** Whether the crawl would read pages that the preview didn't. */
  readonly unfinished: boolean;
  readonly failure?: UpstreamError;
}

export type Read = (url: string) => Promise<Feed | UpstreamError>;

interface Step {
  readonly url: string;
  readonly level: number;
}

/** Walks the crawl's way, depth first, until it meets books. */
export async function previewCrawl(plan: CrawlPlan, root: Feed, read: Read): Promise<CrawlPreview> {
  if (plan.depth !== 'listings' && hasBooks(root)) return { page: root, unfinished: true };
  let steps = firstSteps(root, plan);
  let failure: UpstreamError | undefined;
  const seen = new Set<string>();

  for (let step = steps[0]; step && seen.size < MAX_PAGES; step = steps[0]) {
    seen.add(step.url);
    const page = await read(step.url);
    if (page instanceof UpstreamError) {
      // Each further page could take as long to fail.
      if (page.fault === 'timeout') return { unfinished: true, failure: page };
      failure ??= unlessEmptyListing(page, plan);
    } else if (hasBooks(page)) {
      return { page, unfinished: true };
    } else {
      steps = stepsFrom(page, plan, step.level + 1).concat(steps);
    }
    steps = steps.filter(({ url }) => !seen.has(url));
  }
  return { unfinished: steps.length > 0, failure };
}

function hasBooks(feed: Feed): boolean {
  return feed.entries.some(isBook);
}

function unlessEmptyListing(error: UpstreamError, plan: CrawlPlan): UpstreamError | undefined {
  return plan.profile?.emptyIsNotFound && error.details.status === 404 ? undefined : error;
}

function firstSteps(root: Feed, plan: CrawlPlan): Step[] {
  if (plan.depth !== 'listings') return stepsFrom(root, plan, 1);
  return plan.listings.map((url) => ({ url, level: 1 }));
}

function stepsFrom(feed: Feed, plan: CrawlPlan, level: number): Step[] {
  const folders = feed.entries.flatMap(asFolder);
  return safeFolders({ feed, folders, identities: [], books: [] })
    .filter((url) => enters(plan, url, level))
    .map((url) => ({ url, level }));
}

function asFolder(entry: Entry): { title: string; href: string }[] {
  const href = folderLink(entry)?.href;
  return href ? [{ title: entry.title, href }] : [];
}
