import { fingerprint } from '../../base/hash.js';
import { slugsOf } from '../../base/lasting-slug.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry, Feed } from '../../opds/model.js';
import type { PageAddress, PageStore } from '../../store/page-store.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Upstream } from '../../upstream/upstream.js';

/** Fingerprints of the URLs in each page, by its key. */
type Lists = ReadonlyMap<string, Float64Array>;

/** Only links saved from the Go project need this, so it is built when the first one arrives. */
export class ListedUrls {
  readonly #pages: PageStore;
  readonly #latest = new WeakMap<Upstream, { snapshot: Snapshot; lists: Promise<Lists> }>();

  constructor(pages: PageStore) {
    this.#pages = pages;
  }

  async has(upstream: Upstream, snapshot: Snapshot, url: string): Promise<boolean> {
    let latest = this.#latest.get(upstream);
    if (latest?.snapshot !== snapshot) {
      latest = { snapshot, lists: collect(this.#pages, snapshot, latest?.lists) };
      this.#latest.set(upstream, latest);
    }
    try {
      const wanted = fingerprint(url);
      const lists = [...(await latest.lists).values()];
      return lists.some((list) => list.includes(wanted)) || leadsOnTo(snapshot, url);
    } catch (error) {
      this.#latest.delete(upstream);
      throw error;
    }
  }
}

export function feedLists(feed: Feed, url: string): boolean {
  const lists = (urls: readonly string[]): boolean => urls.includes(url);
  return lists(urlsOfHead(feed)) || feed.entries.some((entry) => lists(urlsOfEntry(entry)));
}

/** Reads only the pages that the `earlier` lists lack. */
async function collect(
  pages: PageStore,
  snapshot: Snapshot,
  earlier?: Promise<Lists>,
): Promise<Lists> {
  const known = await earlier?.catch(() => undefined);
  const lists = new Map<string, Float64Array>();
  const slice = new TimeSlice();
  for (const { key, count } of snapshot.listings.flatMap((listing) => listing.pages)) {
    lists.set(key, known?.get(key) ?? (await listOf(pages, { ...slugsOf(snapshot), key }, count)));
    if (slice.spent) await slice.pause();
  }
  return lists;
}

async function listOf(pages: PageStore, page: PageAddress, count: number): Promise<Float64Array> {
  const lists = [urlsOfHead((await pages.head(page)).feed).map(fingerprint)];
  for await (const entries of pages.scan(page, count)) {
    lists.push(entries.flatMap(urlsOfEntry).map(fingerprint));
  }
  return Float64Array.from(lists.flat());
}

function leadsOnTo({ listings }: Snapshot, url: string): boolean {
  return listings.some(
    ({ next, fetched }) => next === url || fetched?.pages.some((page) => page.next === url),
  );
}

function urlsOfHead({ links, facets }: Omit<Feed, 'entries'>): string[] {
  return [...links, ...facets.flatMap((group) => group.facets)].map(({ href }) => href);
}

function urlsOfEntry({ links, authors = [], contributors = [], series, group }: Entry): string[] {
  return [...links, ...authors, ...contributors, series, group].flatMap((part) => part?.href ?? []);
}
