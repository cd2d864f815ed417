import pLimit from 'p-limit';
import { FingerprintSet } from '../../base/typed-lists/fingerprint-set.js';
import type { PageHead } from '../../store/page-store.js';
import type { FetchedPage, Listing } from '../../store/snapshot.js';
import { safeFolders } from '../crawl-plan.js';
import { entriesOf, type HeldListing } from './held-listing.js';
import { PageCutter } from './page-cutter.js';
import type { PageWriter } from './page-writer.js';
import { type DraftEntry, feedOf, headOf, type SourcePage } from './source-page.js';

export interface DraftParts {
  readonly held: HeldListing;
  readonly writer: PageWriter;
  readonly settings: string;
  readonly onEntries?: (head: PageHead) => void;
}

export interface DraftedListing {
  /** It has no pages if nothing could be read and nothing was stored. */
  readonly listing: Listing;
  readonly folders: readonly string[];
  readonly groups: readonly string[];
}

/** A listing's entries as they come in, without those that an earlier page had. */
export class ListingDraft {
  readonly #parts: DraftParts;
  readonly #seen = new FingerprintSet();
  readonly #fetched: FetchedPage[] = [];
  /** `soFar` is called from outside the crawl's own flow. */
  readonly #inTurn = pLimit(1);
  #cutter: PageCutter | undefined;
  #count = 0;
  #repeats = 0;
  #keptHeld = false;

  constructor(parts: DraftParts) {
    this.#parts = parts;
  }

  get count(): number {
    return this.#count;
  }

  get repeats(): number {
    return this.#repeats;
  }

  /** Takes the source's pages in their order, and returns how many of the entries were new. */
  add(page: SourcePage): Promise<number> {
    return this.#inTurn(async () => {
      const { url, next, total, etag, lastModified, entries } = page;
      const count = await this.#append(feedOf(page), entries);
      this.#repeats += entries.length - count;
      // A 304 can stand only for a page of which nothing was left out.
      const validators = count === entries.length && { etag, lastModified };
      this.#fetched.push({ url, count, next, total, ...validators });
      return count;
    });
  }

  addEntries(feed: PageHead['feed'], entries: readonly DraftEntry[]): Promise<number> {
    return this.#inTurn(() => this.#append(feed, entries));
  }

  /** An entry with this identity won't be taken from now on. */
  exclude(identity: number): void {
    this.#seen.add(identity);
  }

  /** Adds what the last crawl had and this one has not met, and returns how much that was. */
  async keepHeld(): Promise<number> {
    const { held } = this.#parts;
    this.#keptHeld = true;
    let kept = 0;
    for await (const page of held.pages()) {
      kept += await this.addEntries(page.head.feed, entriesOf(page));
    }
    return kept;
  }

  /** Stores all that has come in, as a listing from which another crawl can go on. */
  soFar(): Promise<Listing> {
    return this.#inTurn(async () => {
      const pages = (await this.#cutter?.pagesSoFar()) ?? [];
      await this.#parts.writer.flush();
      const fetched = { reading: this.#parts.settings, pages: [...this.#fetched] };
      const next = this.#fetched.at(-1)?.next;
      return { url: this.#parts.held.listing.url, pages, next, fetched };
    });
  }

  async finish(next?: string): Promise<DraftedListing> {
    await this.#inTurn(async () => {
      await this.#cutter?.finish();
      await this.#parts.writer.flush();
    });
    const pages = this.#cutter?.pages ?? [];
    const feed = pages[0]?.head.feed;
    const folders = pages.flatMap(({ head }) => safeFolders({ ...head, feed: feed ?? head.feed }));
    const groups = pages.flatMap(({ head }) => head.groups ?? []);
    const refs = pages.map(({ ref }) => ref);
    const old = this.#parts.held.listing;
    // If this crawl broke off and changed nothing, the last one has validators for more pages.
    const unchanged = this.#keptHeld && keysOf(refs) === keysOf(old.pages);
    const fetched = unchanged ? old.fetched : this.#worthKeeping();
    return {
      listing: { url: old.url, pages: refs, next, fetched },
      folders: [...new Set(folders)],
      groups: [...new Set(groups)],
    };
  }

  async #append(feed: PageHead['feed'], entries: readonly DraftEntry[]): Promise<number> {
    const gained = entries.filter(({ identity }) => !this.#seen.has(identity));
    for (const { identity } of gained) this.#seen.add(identity);
    this.#count += gained.length;
    this.#parts.onEntries?.(headOf(feed, gained));
    this.#cutter ??= new PageCutter(this.#parts.writer, feed);
    await this.#cutter.add(gained);
    return gained.length;
  }

  /** A single page without validators tells the next crawl nothing, and only swells the snapshot. */
  #worthKeeping(): Listing['fetched'] {
    const pages = this.#fetched;
    const tells = pages.some(({ next, etag, lastModified }) => next ?? etag ?? lastModified);
    return tells ? { reading: this.#parts.settings, pages } : undefined;
  }
}

function keysOf(pages: Listing['pages']): string {
  return pages.map(({ key }) => key).join();
}
