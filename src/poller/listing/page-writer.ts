import { lastingSlugOf, type OfSource, slugsOf } from '../../base/lasting-slug.js';
import type { Entry } from '../../opds/model.js';
import {
  lineOf,
  type PageAddress,
  type PageHead,
  type PageStore,
  pageContent,
} from '../../store/page-store.js';
import { HASHES_RECORD, type HashedLine, type PageHashes } from './entry-hashes.js';
import type { HeldListing, HeldPage } from './held-listing.js';
import { type DraftEntry, isHeld } from './source-page.js';

/** Told of each page that is newly stored, while its entries are still at hand. */
export type PageListener = (page: PageAddress, entries: readonly Entry[]) => Promise<void>;

export interface WriterParts {
  readonly source: OfSource;
  readonly pages: PageStore;
  readonly onPage?: PageListener;
}

interface Loaded {
  readonly line: HashedLine;
  readonly text?: number;
}

/** How many pages the database may still be writing while the next one is made. */
const STORED_BEHIND = 1;

/** Stores the pages of one listing, each with the hashes by which the next crawl will know it. */
export class PageWriter {
  readonly #parts: WriterParts;
  readonly #held: HeldListing;
  readonly #heldKeys: ReadonlySet<string>;
  readonly #storing: Promise<PromiseSettledResult<void>[]>[] = [];

  constructor(parts: WriterParts, held: HeldListing) {
    this.#parts = parts;
    this.#held = held;
    this.#heldKeys = new Set(held.listing.pages.map(({ key }) => key));
  }

  /** The page is sure to be stored only after `flush`. */
  async write(feed: PageHead['feed'], entries: readonly DraftEntry[]): Promise<HeldPage> {
    const { source, pages, onPage } = this.#parts;
    const loaded = await this.#load(entries);
    const lines = loaded.map(({ line }) => line);
    const content = pageContent(feed, lines);
    const { key, head } = content;
    if (!this.#heldKeys.has(key)) {
      const hashes: PageHashes = {
        texts: loaded.map(({ text }) => text ?? 0),
        contents: lines.map(({ content }) => content),
      };
      const stored = lines.map(({ entry }) => entry);
      const storing = [
        pages.put(lastingSlugOf(source), content, [[HASHES_RECORD, JSON.stringify(hashes)]]),
        onPage?.({ ...slugsOf(source), key }, stored),
      ];
      this.#storing.push(Promise.allSettled(storing));
      await this.flush(STORED_BEHIND);
    }
    return { ref: { key, count: lines.length }, head };
  }

  /** Waits until no more than `left` pages are being stored. A failure waits for all of them. */
  async flush(left = 0): Promise<void> {
    while (this.#storing.length > left) {
      const failure = (await this.#storing.shift())?.find((each) => each.status === 'rejected');
      if (!failure) continue;
      await Promise.all(this.#storing.splice(0));
      throw failure.reason;
    }
  }

  /** Entries that had to be parsed to be recognised are known by their text the next time. */
  async keep(page: HeldPage, entries: readonly DraftEntry[]): Promise<HeldPage> {
    if (entries.some(({ text }) => text)) {
      const { texts, contents } = await this.#held.hashesOf(page.ref);
      const current = texts.map((text, position) => entries[position]?.text ?? text);
      if (current.some((text, position) => text !== texts[position])) {
        await this.#held.saveHashes(page.ref, { texts: current, contents });
      }
    }
    return { ref: { key: page.ref.key, count: page.ref.count }, head: page.head };
  }

  async #load(entries: readonly DraftEntry[]): Promise<Loaded[]> {
    const held = entries.filter(isHeld);
    const stored = await this.#held.read(held);
    const hashes = new Map<string, PageHashes>();
    for (const { page } of held) {
      if (!hashes.has(page.ref.key)) hashes.set(page.ref.key, await this.#held.hashesOf(page.ref));
    }
    let taken = 0;
    return entries.flatMap((entry) => {
      if (!isHeld(entry)) return entry;
      const { texts = [], contents = [] } = hashes.get(entry.page.ref.key) ?? {};
      const [read, content = 0] = [stored[taken++], contents[entry.position]];
      const text = entry.text ?? texts[entry.position];
      return read ? { line: { ...lineOf(read), content }, text } : [];
    });
  }
}
