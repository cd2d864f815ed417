import pLimit from 'p-limit';
import { slugsOf } from '../../base/lasting-slug.js';
import type { PageHead } from '../../store/page-store.js';
import type { Listing, Snapshot } from '../../store/snapshot.js';
import { completeListing } from '../../upstream/profiles/known-servers.js';
import { type CrawlPlan, crawlPlan } from '../crawl-plan.js';
import { promisesAll } from '../listing/folder-order.js';
import { type PassParts, SourcePass } from '../listing/source-pass.js';
import {
  isArrivalsListing,
  type NewestContext,
  newestFeedOf,
  readNewestFeed,
} from './newest-feed.js';
import { hasNewEnd, READ_WHOLE, readTop } from './read-top.js';

/** A tree of folders has no top to look at, but one of so few pages can simply be read again. */
const SMALL_TREE = 300;
/** Calibre has a listing for each library. */
const MOST_LISTINGS = 8;

/** The snapshot's listings with the arrivals in them, or undefined if there are none. */
type Found = readonly Listing[] | typeof READ_WHOLE | undefined;

export async function findArrivals(
  parts: PassParts,
  snapshot: Snapshot,
  isPrivate: boolean,
): Promise<Found> {
  const { source } = parts.upstream;
  const pass = new SourcePass(parts, snapshot.listings);
  const isStored = (url: string): boolean => snapshot.listings.some((held) => held.url === url);
  const key = isStored(source.url) && snapshot.listings[0]?.pages[0]?.key;
  if (!key) return undefined;
  const root = await parts.pages.head({ ...slugsOf(source), key });
  const plan = crawlPlan(source, root, isPrivate);
  if (plan.barred) return undefined;

  const newest = newestFeedOf(plan, root);
  const flat = plan.depth === 'whole' ? fullList(root, snapshot) : flatListings(plan, isStored);
  const isTree = flat.length === 0 && snapshot.listings.length > 1;
  if (isTree && !newest && isPrivate && requestsFor(snapshot) <= SMALL_TREE) return READ_WHOLE;
  const tops = new Set(flat.length === 0 && mayListBooks(root) ? [source.url] : flat);
  if (newest && isStored(newest)) tops.add(newest);

  const found = await readTops({ ...parts, pass, plan, snapshot }, tops, newest);
  if (found || newest || !isPrivate) return found;
  return (await hasAnyNewEnd(pass, plan, tops)) ? READ_WHOLE : undefined;
}

async function readTops(
  context: NewestContext,
  tops: ReadonlySet<string>,
  newest: string | undefined,
): Promise<Found> {
  const { pass, plan, snapshot } = context;
  const found = await pLimit(1).map(tops, (url) => readTop(pass, plan, url));
  const changed = found.filter((top) => typeof top === 'object');
  if (newest && !tops.has(newest) && readsAll(plan, snapshot) && changed.length === 0) {
    changed.push(...(await readNewestFeed(context, newest)));
  }
  if (changed.length > 0) return withListings(snapshot, changed);
  const unexplained = found.includes(READ_WHOLE) && !snapshot.listings.some(isArrivalsListing);
  return unexplained ? READ_WHOLE : undefined;
}

async function hasAnyNewEnd(
  pass: SourcePass,
  { profile }: CrawlPlan,
  urls: Iterable<string>,
): Promise<boolean> {
  // Of a known server, the profile has chosen the listing.
  if (profile && profile !== completeListing && !profile.showsDirectories) return false;
  return (await pLimit(1).map(urls, (url) => hasNewEnd(pass, url))).includes(true);
}

/** Those of the crawl's listings that hold all books. One that was empty may not be stored. */
function flatListings(plan: CrawlPlan, isStored: (url: string) => boolean): string[] {
  if (plan.profile?.descend) return [];
  return plan.listings
    .filter((url) => plan.depth === 'listings' || isStored(url))
    .slice(0, MOST_LISTINGS);
}

/** Of an unknown server: the root's folder of all books, if the crawl found nothing beside it. */
function fullList({ folders }: PageHead, { complete, listings }: Snapshot): string[] {
  const { href } = folders.find(({ href, title }) => promisesAll({ url: href, title })) ?? {};
  const isLong = ({ url, fetched }: Listing): boolean =>
    url === href && fetched?.pages[0]?.next !== undefined;
  return href && complete && listings.some(isLong) ? [href] : [];
}

/** Any other crawl might not meet the arrivals, and would remove them again. */
function readsAll(plan: CrawlPlan, snapshot: Snapshot): boolean {
  return snapshot.complete || plan.depth === 'whole';
}

function mayListBooks({ books, identities }: PageHead): boolean {
  return books.length > 0 || identities.length === 0;
}

function requestsFor({ listings }: Snapshot): number {
  return listings.reduce((sum, { fetched, pages }) => sum + (fetched?.pages ?? pages).length, 0);
}

function withListings({ listings }: Snapshot, changed: readonly Listing[]): Listing[] {
  return [...new Map([...listings, ...changed].map((listing) => [listing.url, listing])).values()];
}
