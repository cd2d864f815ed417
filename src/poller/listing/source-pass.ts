import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { PageHead, PageStore } from '../../store/page-store.js';
import type { Listing } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import type { Upstream } from '../../upstream/upstream.js';
import { HeldListing, type HeldParts } from './held-listing.js';
import { ListingDraft } from './listing-draft.js';
import { PageFetcher, type Trust } from './page-fetcher.js';
import { type PageListener, PageWriter } from './page-writer.js';

export interface PassParts {
  readonly upstream: Upstream;
  readonly store: Store;
  readonly pages: PageStore;
  readonly onPage?: PageListener;
  /** The source's `settingsOf`. */
  readonly settings: string;
  readonly trust: Trust;
  /** Whether a reader is waiting, which leaves no time to queue or to start a thread. */
  readonly forReader?: boolean;
  readonly signal: AbortSignal;
}

/** One pass over a source, by a crawl or a look for arrivals: it fetches pages and drafts listings. */
export class SourcePass {
  readonly fetcher: PageFetcher;
  readonly #parts: PassParts;
  readonly #heldParts: HeldParts;
  readonly #stored: ReadonlyMap<string, Listing>;

  constructor(parts: PassParts, stored: readonly Listing[]) {
    this.#parts = parts;
    this.#stored = new Map(stored.map((listing) => [listing.url, listing]));
    this.#heldParts = { ...parts, slug: lastingSlugOf(parts.upstream.source) };
    this.fetcher = new PageFetcher(parts);
  }

  /** Empty if nothing is stored for that URL. */
  held(url: string): HeldListing {
    const stored = this.#stored.get(url);
    return stored ? new HeldListing(this.#heldParts, stored) : this.nothingHeld(url);
  }

  nothingHeld(url: string): HeldListing {
    return new HeldListing(this.#heldParts, { url, pages: [] });
  }

  draft(held: HeldListing, onEntries?: (head: PageHead) => void): ListingDraft {
    const { pages, onPage, upstream, settings } = this.#parts;
    const writer = new PageWriter({ pages, onPage, source: upstream.source }, held);
    return new ListingDraft({ held, writer, onEntries, settings });
  }
}
