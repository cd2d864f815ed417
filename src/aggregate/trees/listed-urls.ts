import { fingerprint } from '../../base/hash.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry, Feed } from '../../opds/model.js';
import type { PageStore } from '../../store/page-store.js';
import type { Snapshot } from '../../store/snapshot.js';

// Only links saved from the Go project need this, so it is built when the first one arrives.
const listedBySnapshot = new WeakMap<Snapshot, Promise<Float64Array>>();

export async function snapshotLists(
  pages: PageStore,
  snapshot: Snapshot,
  url: string,
): Promise<boolean> {
  const listed = listedBySnapshot.get(snapshot) ?? collect(pages, snapshot);
  listedBySnapshot.set(snapshot, listed);
  try {
    return (await listed).includes(fingerprint(url));
  } catch (error) {
    listedBySnapshot.delete(snapshot);
    throw error;
  }
}

export function feedLists(feed: Feed, url: string): boolean {
  const lists = (urls: readonly string[]): boolean => urls.includes(url);
  return lists(urlsOfHead(feed)) || feed.entries.some((entry) => lists(urlsOfEntry(entry)));
}

async function collect(pages: PageStore, { slug, listings }: Snapshot): Promise<Float64Array> {
  const fingerprints: number[] = [];
  const add = (urls: readonly string[]): void => {
    for (const url of urls) fingerprints.push(fingerprint(url));
  };
  const slice = new TimeSlice();
  for (const { key, count } of listings.flatMap((listing) => listing.pages)) {
    add(urlsOfHead((await pages.head({ slug, key })).feed));
    for await (const entries of pages.scan({ slug, key }, count)) {
      add(entries.flatMap(urlsOfEntry));
      if (slice.spent) await slice.pause();
    }
  }
  return Float64Array.from(fingerprints);
}

function urlsOfHead({ links, facets }: Omit<Feed, 'entries'>): string[] {
  return [...links, ...facets.flatMap((group) => group.facets)].map(({ href }) => href);
}

function urlsOfEntry({ links, authors = [], contributors = [], series, group }: Entry): string[] {
  return [...links, ...authors, ...contributors, series, group].flatMap((part) => part?.href ?? []);
}
