import { randomBytes } from 'node:crypto';
import { type Clock, HOUR } from '../../../base/clock.js';
import type { Entry } from '../../../opds/model.js';
import {
  lineOf,
  type PageAddress,
  type PageContent,
  type PageStore,
  pageContent,
  pagePrefix,
  RETAINED,
} from '../../../store/page-store.js';
import type { Store } from '../../../store/store.js';

const NO_FEED = { id: '', title: '', links: [], facets: [] };
const KEYS_PER_DELETE = 200;

/** Stores each retained copy as a page of one entry, so that it is read like a crawled one. */
export class RetainedPages {
  readonly #store: Store;
  readonly #pages: PageStore;
  readonly #clock: Clock;
  #unusedBefore: ReadonlySet<string> = new Set();
  #nextSweep = 0;

  constructor({ store, pages, clock }: { store: Store; pages: PageStore; clock: Clock }) {
    this.#store = store;
    this.#pages = pages;
    this.#clock = clock;
  }

  /** Gives the page's key. It is one of `reusable` if that page holds this very entry. */
  async write(lastingSlug: string, entry: Entry, reusable: readonly string[]): Promise<string> {
    const content: PageContent = pageContent(NO_FEED, [lineOf(entry)]);
    const stem = `${RETAINED}${content.key}`;
    const known = reusable.find((key) => key.startsWith(stem));
    if (known) return known;
    // A name of its own, since a sweep may be about to delete an older page of the same content.
    const key = stem + randomBytes(4).toString('hex');
    await this.#pages.put(lastingSlug, { ...content, key });
    return key;
  }

  /** Deletes what was unused an hour ago too. By then no library on any replica reads it. */
  async sweep(used: readonly PageAddress[]): Promise<void> {
    if (this.#clock.now() < this.#nextSweep) return;
    this.#nextSweep = this.#clock.now() + HOUR;
    const prefixes = new Set(used.map(pagePrefix));
    const prefixOf = (key: string): string => `${key.split(':', 3).join(':')}:`;
    const keys = await this.#store.keys(`${RETAINED}page:`);
    const unused = keys.filter((key) => !prefixes.has(prefixOf(key)));
    const due = unused.filter((key) => this.#unusedBefore.has(key));
    this.#unusedBefore = new Set(unused);
    for (let at = 0; at < due.length; at += KEYS_PER_DELETE) {
      await this.#store.delete(due.slice(at, at + KEYS_PER_DELETE));
    }
  }
}
