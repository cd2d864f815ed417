import { LRUCache } from 'lru-cache';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import type { Entry } from '../../opds/model.js';
import { type PageHead, type PageStore, pagePrefix } from '../../store/page-store.js';
import type { Listing, PageRef } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import { HASHES_RECORD, hashedLines, type PageHashes } from './entry-hashes.js';

export interface HeldParts {
  readonly store: Store;
  readonly pages: PageStore;
  /** The lasting one. */
  readonly slug: string;
  readonly signal: AbortSignal;
}

export interface HeldPage {
  readonly ref: PageRef;
  readonly head: PageHead;
}

/** An entry that the store has already. */
export interface HeldEntry {
  readonly page: HeldPage;
  readonly position: number;
  readonly identity: number;
  readonly isBook: boolean;
}

type HashKind = keyof PageHashes;

const PAGES_PER_QUERY = 20;
/** Pages of the source that are read ahead take their entries by turns, each from other pages. */
const OPEN_PAGES = 8;

/** A listing as the last crawl stored it. Its entries are numbered from 0, across its pages. */
export class HeldListing {
  readonly listing: Listing;
  readonly count: number = 0;
  readonly #parts: HeldParts;
  /** The number of each page's first entry. */
  readonly #starts: number[] = [];
  #hashes: Record<HashKind, FingerprintIndex> | undefined;
  #pagesIndexed = 0;
  #indexing: Promise<void> | undefined;
  readonly #opened = new LRUCache<PageRef, HeldPage>({ max: OPEN_PAGES });

  constructor(parts: HeldParts, listing: Listing) {
    this.#parts = parts;
    this.listing = listing;
    for (const { count } of listing.pages) {
      this.#starts.push(this.count);
      this.count += count;
    }
  }

  /**
   * The number of the entry with this hash, or -1. Of twins it prefers `expected`. Hashes are loaded
   * only as far as it has to look, which for a glance at the top of a listing is not far.
   */
  async find(kind: HashKind, hash: number, expected: number): Promise<number> {
    for (;;) {
      const index = this.#hashes?.[kind];
      const found = index?.keys[expected] === hash ? expected : (index?.latest(hash) ?? -1);
      if (found >= 0 || this.#pagesIndexed === this.listing.pages.length) return found;
      this.#indexing ??= this.#indexMore();
      await this.#indexing;
    }
  }

  async entry(number: number): Promise<HeldEntry> {
    const index = this.#pageWith(number);
    const page = await this.page(index);
    return heldEntry(page, number - (this.#starts[index] ?? 0));
  }

  async range(from: number, count: number): Promise<HeldEntry[]> {
    const entries: HeldEntry[] = [];
    for (let number = from; number < from + count; number++) entries.push(await this.entry(number));
    return entries;
  }

  async page(index: number): Promise<HeldPage> {
    const { pages, slug, signal } = this.#parts;
    const ref = this.listing.pages[index];
    if (!ref) throw new RangeError(`The listing has no page ${index}.`);
    const opened = this.#opened.get(ref);
    if (opened) return opened;
    signal.throwIfAborted();
    const page = { ref, head: await pages.head({ slug, key: ref.key }) };
    this.#opened.set(ref, page);
    return page;
  }

  async *pages(): AsyncGenerator<HeldPage> {
    const { pages, slug, signal } = this.#parts;
    const addresses = this.listing.pages.map((ref) => ({ slug, key: ref.key, ref }));
    for await (const [{ ref }, head] of pages.heads(addresses)) {
      signal.throwIfAborted();
      yield { ref, head };
    }
  }

  /** By how much it announced more than it has. Some servers count books that they never show. */
  async shortfall(): Promise<number> {
    const total = this.count > 0 ? (await this.page(0)).head.feed.paging?.total : undefined;
    return Math.max(0, (total ?? 0) - this.count);
  }

  read(entries: readonly HeldEntry[]): Promise<Entry[]> {
    const { pages, slug } = this.#parts;
    return pages.entries(entries.map(({ page, position }) => ({ slug, ...page.ref, position })));
  }

  async hashesOf(ref: PageRef): Promise<PageHashes> {
    return this.#readHashes(ref, await this.#parts.store.get(this.#hashesKey(ref)));
  }

  saveHashes(ref: PageRef, hashes: PageHashes): Promise<void> {
    return this.#parts.store.set([[this.#hashesKey(ref), JSON.stringify(hashes)]]);
  }

  async #indexMore(): Promise<void> {
    const emptyIndex = (): FingerprintIndex => new FingerprintIndex(new Float64Array(this.count));
    this.#hashes ??= { texts: emptyIndex(), contents: emptyIndex() };
    const refs = this.listing.pages.slice(this.#pagesIndexed, this.#pagesIndexed + PAGES_PER_QUERY);
    const records = await this.#parts.store.getMany(refs.map((ref) => this.#hashesKey(ref)));
    for (const [at, ref] of refs.entries()) {
      const hashes = await this.#readHashes(ref, records[at]);
      const start = this.#starts[this.#pagesIndexed++] ?? 0;
      for (const kind of ['texts', 'contents'] as const) {
        for (const [position, hash] of hashes[kind].entries()) {
          if (hash !== 0) this.#hashes[kind].add(start + position, hash);
        }
      }
    }
    this.#indexing = undefined;
  }

  /** A page from an older release has none yet. */
  async #readHashes(ref: PageRef, record: string | undefined): Promise<PageHashes> {
    if (record !== undefined) return JSON.parse(record) as PageHashes;
    const { pages, slug, signal } = this.#parts;
    signal.throwIfAborted();
    const address = { slug, key: ref.key };
    const entries: Entry[] = [];
    for await (const batch of pages.scan(address, ref.count)) entries.push(...batch);
    const lines = await hashedLines({ ...(await pages.head(address)).feed, entries });
    const hashes = { texts: lines.map(() => 0), contents: lines.map(({ content }) => content) };
    await this.saveHashes(ref, hashes);
    return hashes;
  }

  #hashesKey({ key }: PageRef): string {
    return pagePrefix({ slug: this.#parts.slug, key }) + HASHES_RECORD;
  }

  #pageWith(number: number): number {
    let [low, high] = [0, this.#starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((this.#starts[middle] ?? 0) <= number) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}

export function entriesOf(page: HeldPage): HeldEntry[] {
  return page.head.identities.map((_, position) => heldEntry(page, position));
}

function heldEntry(page: HeldPage, position: number): HeldEntry {
  const { identities, books } = page.head;
  const isBook = books.length === identities.length || books.includes(position);
  return { page, position, identity: identities[position] ?? 0, isBook };
}
