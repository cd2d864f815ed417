import { isAcquisition } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import type { Listing } from '../../store/snapshot.js';
import { offLimits } from '../../upstream/profiles/off-limits.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { CrawlPlan } from '../crawl-plan.js';
import type { HeldEntry, HeldListing } from '../listing/held-listing.js';
import { type DraftEntry, isHeld, type SourcePage } from '../listing/source-page.js';
import type { SourcePass } from '../listing/source-pass.js';

/** Books have arrived, but the top of the listing doesn't show them, or not all of them. */
export const READ_WHOLE = Symbol('read whole');

const MOST_PAGES = 10;

/** Reads a listing up to a known entry. Returns it with the new ones on top, if there are any. */
export async function readTop(
  pass: SourcePass,
  plan: CrawlPlan,
  url: string,
): Promise<Listing | typeof READ_WHOLE | undefined> {
  const held = pass.held(url);
  const first = await pass.fetcher.fetch(url, held);
  if (first instanceof UpstreamError) return throwUnlessEmpty(plan, first);
  const heldTop = await held.range(0, Math.min(held.count, 2 * first.entries.length));
  // A link that is signed anew for each request makes no arrival.
  const identities = new Set(heldTop.map(({ identity }) => identity));
  const isKnown = (entry: DraftEntry): boolean => isHeld(entry) || identities.has(entry.identity);
  if (first.entries.every(isKnown)) {
    return (await hidesArrivals(held, first, held.count)) ? READ_WHOLE : undefined;
  }

  const pages = [first];
  for (let page = first; page.next && !page.entries.some(isKnown); pages.push(page)) {
    if (pages.length >= Math.min(MOST_PAGES, plan.listingPages)) return READ_WHOLE;
    if (offLimits(page.next)) break;
    page = await fetchOrThrow(pass, page.next, held);
  }
  const draft = pass.draft(held);
  for (const page of pages) await draft.add(page);
  for (const { identity } of await retitled(held, heldTop, pages)) draft.exclude(identity);
  await draft.keepHeld();
  const { listing } = await draft.finish(held.listing.next);
  return (await hidesArrivals(held, first, draft.count))
    ? READ_WHOLE
    : { ...listing, shortSince: held.listing.shortSince };
}

/** Without a count, an arrival anywhere in a listing shows only in that it moves the end. */
export async function hasNewEnd(pass: SourcePass, url: string): Promise<boolean> {
  const held = pass.held(url);
  const pages = held.listing.fetched?.pages ?? [];
  const last = pages.at(-1);
  if (!last || pages.length === 1 || last.next || pages[0]?.total !== undefined) return false;
  const { next, entries } = await fetchOrThrow(pass, last.url, held);
  const end = await held.range(held.count - last.count, last.count);
  const identities = new Set(end.map(({ identity }) => identity));
  return next !== undefined || entries.some(({ identity }) => !identities.has(identity));
}

export async function fetchOrThrow(
  pass: SourcePass,
  url: string,
  held: HeldListing,
): Promise<SourcePage> {
  const page = await pass.fetcher.fetch(url, held);
  if (page instanceof UpstreamError) throw page;
  return page;
}

function throwUnlessEmpty({ profile }: CrawlPlan, failure: UpstreamError): undefined {
  if (!profile?.emptyIsNotFound || failure.details.status !== 404) throw failure;
}

/** In a listing that isn't newest first, only the announced total tells. */
async function hidesArrivals(
  held: HeldListing,
  first: SourcePage,
  count: number,
): Promise<boolean> {
  return !held.listing.next && (first.total ?? 0) - count > (await held.shortfall());
}

/** People add a book and then mend its title, which must not leave it in the listing twice. */
async function retitled(
  held: HeldListing,
  heldTop: readonly HeldEntry[],
  pages: readonly SourcePage[],
): Promise<HeldEntry[]> {
  const fresh = pages.flatMap(({ entries }) => entries);
  const files = new Set(fresh.flatMap((entry) => (isHeld(entry) ? [] : fileOf(entry.line.entry))));
  const stored = await held.read(heldTop);
  return heldTop.filter((_, at) => fileOf(stored[at]).some((file) => files.has(file)));
}

function fileOf(entry: Entry | undefined): string[] {
  const href = entry?.links.find(isAcquisition)?.href;
  return href ? [`${entry?.id}\n${href}`] : [];
}
