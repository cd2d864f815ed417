import type { Clock } from '../../base/clock.js';
import { slugsOf } from '../../base/lasting-slug.js';
import type { Entry, Feed } from '../../opds/model.js';
import { Chain, type LoadPage } from '../../pagination/chain.js';
import type { Page, Window } from '../../pagination/window.js';
import type { PageStore } from '../../store/page-store.js';
import type { Listing, Snapshot } from '../../store/snapshot.js';
import { orTimeout, READER_PATIENCE } from '../../upstream/patience.js';
import { allowsReadAhead } from '../../upstream/profiles/off-limits.js';
import type { Upstream } from '../../upstream/upstream.js';
import { feedLists, ListedUrls } from './listed-urls.js';
import type { LivePage, LivePages } from './live-pages.js';
import { findListing, storedPart } from './stored-listing.js';

export type FeedHead = Omit<Feed, 'entries'>;

export interface TreePage {
  readonly head: FeedHead;
  readonly page: Page<Entry>;
  /** Whether all of it comes from the snapshot, and so can't change until that does. */
  readonly stored: boolean;
}

export interface SourceTreesOptions {
  readonly pages: PageStore;
  readonly livePages: LivePages;
  readonly clock: Clock;
  readonly snapshot: (slug: string) => Snapshot | undefined;
}

/** Each source's own feeds: from the last crawl where it reached, and from the source beyond. */
export class SourceTrees {
  readonly #options: SourceTreesOptions;
  readonly #listed: ListedUrls;
  /** By what a chain starts with, so that a newer start begins a new chain. */
  #chains = new WeakMap<Listing | LivePage, Chain>();

  constructor(options: SourceTreesOptions) {
    this.#options = options;
    this.#listed = new ListedUrls(options.pages);
  }

  async read(upstream: Upstream, url: string, window: Window): Promise<TreePage> {
    const { pages, livePages, clock } = this.#options;
    const source = slugsOf(upstream.source);
    const deadline = clock.now() + READER_PATIENCE;
    const get = (pageUrl: string, notBefore?: number): Promise<LivePage> =>
      orTimeout(clock, deadline - clock.now(), livePages.get(upstream, pageUrl, notBefore));
    const fill = allowsReadAhead(url);

    const listing = this.#listing(source.slug, url);
    if (listing?.pages[0]) {
      const chain = this.#chain(listing, () => new Chain(storedPart(pages, source, listing)));
      const [{ feed: head }, page] = await Promise.all([
        pages.head({ ...source, key: listing.pages[0].key }),
        chain.window(window, async (next) => (await get(next)).feed, fill),
      ]);
      return { head, page, stored: !listing.next && isWhole(page) };
    }

    const first = await get(url);
    // Only at the top, so that the list doesn't shift under a reader who is paging through it.
    if (window.offset === 0) livePages.refreshIfStale(first, url);
    // Later pages that are older than the first would miss the entries pushed onto them since.
    const load: LoadPage = async (next) =>
      (next === url ? first : await get(next, first.serial)).feed;
    const page = await this.#chain(first, () => new Chain(url)).window(window, load, fill);
    return { head: first.feed, page, stored: false };
  }

  async root(upstream: Upstream): Promise<FeedHead> {
    const { pages, livePages } = this.#options;
    const { slug, url } = upstream.source;
    const key = this.#listing(slug, url)?.pages[0]?.key;
    if (!key) return (await livePages.get(upstream, url)).feed;
    return (await pages.head({ ...slugsOf(upstream.source), key })).feed;
  }

  /** Whether a page that we hold of this source links there. */
  async lists(upstream: Upstream, url: string): Promise<boolean> {
    const { livePages } = this.#options;
    if (livePages.feedsOf(upstream).some((feed) => feedLists(feed, url))) return true;
    const snapshot = this.#options.snapshot(upstream.source.slug);
    return snapshot !== undefined && this.#listed.has(upstream, snapshot, url);
  }

  /** Has what was fetched on demand fetched anew when it is next asked for. */
  expire(slug: string): void {
    this.#options.livePages.expire(slug);
    this.#chains = new WeakMap();
  }

  #listing(slug: string, url: string): Listing | undefined {
    const snapshot = this.#options.snapshot(slug);
    return snapshot && findListing(snapshot, url);
  }

  #chain(start: Listing | LivePage, create: () => Chain): Chain {
    const chain = this.#chains.get(start) ?? create();
    this.#chains.set(start, chain);
    return chain;
  }
}

function isWhole({ offset, limit, items, total }: Page<Entry>): boolean {
  return items.length === limit || offset + items.length === total;
}
