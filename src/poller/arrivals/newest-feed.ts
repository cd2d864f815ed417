import { slugsOf } from '../../base/lasting-slug.js';
import { FingerprintSet } from '../../base/typed-lists/fingerprint-set.js';
import { findLink, Rel } from '../../opds/links.js';
import type { PageHead, PageStore } from '../../store/page-store.js';
import type { Listing, Snapshot } from '../../store/snapshot.js';
import { type CrawlPlan, isOwnHost, withoutFragment } from '../crawl-plan.js';
import { type DraftEntry, feedOf, foldersOf, isHeld } from '../listing/source-page.js';
import type { SourcePass } from '../listing/source-pass.js';
import { fetchOrThrow } from './read-top.js';

export interface NewestContext {
  readonly pass: SourcePass;
  readonly plan: CrawlPlan;
  readonly snapshot: Snapshot;
  readonly pages: PageStore;
}

/** No reader asks for a URL with this ending, so the listing shows only in the merged library. */
const ARRIVALS = '#arrivals';

/** Titles are translated, so these go by the URL. The first that matches wins. */
const NEWEST_URLS = [
  // Kavita's, which also shows a new volume of an old series.
  /\/recently-updated\/?(\?|$)/i,
  /[/=](new|newest|new[-_]?(books|arrivals|releases)|recent(ly[-_]added)?|latest)(\.\w+)?\/?([?&]|$)/i,
  // Older COPS.
  /\.php\?(.*&)?page=10(&|$)/,
];
const MOST_PAGES = 4;
const MOST_FOLDERS = 3;

export function isArrivalsListing({ url }: Listing): boolean {
  return url.endsWith(ARRIVALS);
}

/** Where the root says that its newest books are, unless the crawl reads a listing like that. */
export function newestFeedOf(plan: CrawlPlan, { feed, folders }: PageHead): string | undefined {
  const isNewest = (url: string): boolean => NEWEST_URLS.some((pattern) => pattern.test(url));
  if (plan.listings.some(isNewest) || plan.profile?.showsDirectories) return undefined;
  const urls = folders.map(({ href }) => href);
  const named = NEWEST_URLS.flatMap((pattern) => urls.filter((url) => pattern.test(url)));
  const found = findLink(feed, Rel.sortNew)?.href ?? named[0];
  return found && isOwnHost(plan, found) ? withoutFragment(found) : undefined;
}

/**
 * For a source whose crawled listings are in another order. What its feed of new books has and the
 * snapshot lacks stays in a listing of its own, until a crawl finds it in its place. Returns that
 * listing if it has changed.
 */
export async function readNewestFeed(context: NewestContext, url: string): Promise<Listing[]> {
  const { pass, plan } = context;
  const held = pass.held(url + ARRIVALS);
  const known = await identitiesIn(context);
  const isArrival = (entry: DraftEntry): boolean =>
    entry.isBook && !isHeld(entry) && !known.has(entry.identity);

  const first = await fetchOrThrow(pass, url, held);
  const pages = [first];
  for (let page = first; page.next && page.entries.every(isArrival); pages.push(page)) {
    if (pages.length >= MOST_PAGES || !isOwnHost(plan, page.next)) break;
    page = await fetchOrThrow(pass, page.next, held);
  }
  // Kavita lists series there.
  const folders = first.entries.some(({ isBook }) => isBook) ? [] : foldersOf(first);
  for (const folder of folders.filter((href) => isOwnHost(plan, href)).slice(0, MOST_FOLDERS)) {
    const page = await fetchOrThrow(pass, folder, held);
    pages.push(page);
    if (!page.entries.some(isArrival)) break;
  }
  if (!pages.some(({ entries }) => entries.some(isArrival))) return [];
  const draft = pass.draft(held);
  for (const { entries } of pages) await draft.addEntries(feedOf(first), entries.filter(isArrival));
  await draft.keepHeld();
  return [(await draft.finish()).listing];
}

const knownIdentities = new WeakMap<Snapshot, FingerprintSet>();

async function identitiesIn({ snapshot, pages }: NewestContext): Promise<FingerprintSet> {
  let identities = knownIdentities.get(snapshot);
  if (identities) return identities;
  identities = new FingerprintSet();
  const refs = snapshot.listings.flatMap((listing) => listing.pages);
  const addresses = refs.map(({ key }) => ({ ...slugsOf(snapshot), key }));
  for await (const [, head] of pages.heads(addresses)) {
    for (const identity of head.identities) identities.add(identity);
  }
  knownIdentities.set(snapshot, identities);
  return identities;
}
