import type { OfSource } from '../../base/lasting-slug.js';
import type { StoredPart } from '../../pagination/chain.js';
import type { EntryAddress, PageStore } from '../../store/page-store.js';
import type { Listing, PageRef, Snapshot } from '../../store/snapshot.js';

const listingsByUrl = new WeakMap<Snapshot, ReadonlyMap<string, Listing>>();

export function findListing(snapshot: Snapshot, url: string): Listing | undefined {
  let listings = listingsByUrl.get(snapshot);
  if (!listings) {
    listings = new Map(snapshot.listings.map((listing) => [listing.url, listing]));
    listingsByUrl.set(snapshot, listings);
  }
  // Saved links differ from the source's own in the trailing slash.
  const twin = url.replace(/(\/?)(\?.*)?$/, (_, slash, query = '') => (slash ? '' : '/') + query);
  return listings.get(url) ?? listings.get(twin);
}

export function storedPart(pages: PageStore, source: OfSource, listing: Listing): StoredPart {
  return {
    count: listing.pages.reduce((sum, page) => sum + shownOf(page), 0),
    next: listing.next,
    read: (from, to) => pages.entries(addressesOf(source, listing, from, to)),
    async identities() {
      const identities: (readonly number[])[] = [];
      for (const { key } of listing.pages) {
        identities.push((await pages.head({ ...source, key })).identities);
      }
      return identities.flat();
    },
  };
}

function addressesOf(source: OfSource, listing: Listing, from: number, to: number): EntryAddress[] {
  const addresses: EntryAddress[] = [];
  const { slug, lastingSlug } = source;
  let start = 0;
  for (const page of listing.pages) {
    if (start >= to) break;
    for (let at = Math.max(from - start, 0); at < Math.min(to - start, shownOf(page)); at++) {
      addresses.push({ slug, lastingSlug, key: page.key, position: positionOf(page, at) });
    }
    start += shownOf(page);
  }
  return addresses;
}

function shownOf(page: PageRef): number {
  return page.count - (page.repeated?.length ?? 0);
}

function positionOf({ repeated = [] }: PageRef, shown: number): number {
  return repeated.reduce((position, skipped) => position + (skipped <= position ? 1 : 0), shown);
}
