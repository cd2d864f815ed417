import { fingerprint } from '../base/hash.js';
import { TimeSlice } from '../base/slicing/time-slice.js';
import { entryIdentity } from '../opds/entry-identity.js';
import { findLink, Rel } from '../opds/links.js';
import type { Entry, Feed } from '../opds/model.js';
import type { Page, Window } from './window.js';

export type LoadPage = (url: string) => Promise<Feed>;

/** The start of a chain that was crawled. */
export interface StoredPart {
  readonly count: number;
  readonly next?: string;
  read(from: number, to: number): Promise<Entry[]>;
  identities(): Promise<readonly number[]>;
}

const MOST_DOUBTFUL_PAGES = 3;

interface Segment {
  readonly start: number;
  readonly count: number;
  read(from: number, to: number, load: LoadPage): Promise<Entry[]>;
}

/**
 * One list over upstream pages that are linked by `next`. It remembers where each page begins, so
 * a window costs only the pages that it shows, and leaves holding them to `load`.
 */
export class Chain {
  readonly #segments: Segment[] = [];
  /** The segment in which each entry first stood. Pages overlap when books arrive meanwhile. */
  readonly #firstSeenIn = new Map<number, number>();
  readonly #stored?: StoredPart;
  readonly #visited = new Set<string>();
  /** Entries of the stored part that a page has shown again since. */
  readonly #metAgain = new Set<number>();
  /** Pages that brought nothing, though the source's count says that there is more. */
  #doubtful = 0;
  #length = 0;
  #next?: string;

  constructor(start: string | StoredPart) {
    if (typeof start === 'string') {
      this.#next = start;
      return;
    }
    this.#stored = start;
    this.#next = start.next;
    this.#length = start.count;
    this.#segments.push({ start: 0, count: start.count, read: start.read });
  }

  /**
   * Fetches as far as the window reaches, or unless `fill`, only until it shows something.
   * If a later page fails, the entries before it are served.
   */
  async window(window: Window, load: LoadPage, fill: boolean): Promise<Page<Entry>> {
    const { offset, limit } = window;
    const items: Entry[] = [];
    try {
      for (let index = 0; items.length < limit; index++) {
        const wantsMore = index === this.#segments.length && (fill || items.length === 0);
        if (wantsMore && this.#next) await this.#extend(this.#next, load);
        const segment = this.#segments[index];
        if (!segment) break;
        const from = Math.max(offset - segment.start, 0);
        const to = Math.min(from + limit - items.length, segment.count);
        if (from < to) items.push(...(await segment.read(from, to, load)));
      }
    } catch (error) {
      if (items.length === 0) throw error;
    }
    return { ...window, items, total: this.#next ? undefined : this.#length };
  }

  async #extend(url: string, load: LoadPage): Promise<void> {
    const index = this.#segments.length;
    const feed = await load(url);
    const identities = await identitiesOf(feed);
    const stored = index === 1 ? await this.#stored?.identities() : undefined;
    // Another reader of this chain got there first.
    if (this.#segments.length !== index) return;

    for (const identity of stored ?? []) this.#firstSeenIn.set(identity, 0);
    const isNew = (identity: number): boolean =>
      (this.#firstSeenIn.get(identity) ?? index) >= index;
    const fresh = identities.filter(isNew);
    for (const identity of fresh) this.#firstSeenIn.set(identity, index);
    this.#segments.push({ start: this.#length, count: fresh.length, read: reader(url, isNew) });
    this.#length += fresh.length;
    this.#visited.add(url);
    const next = findLink(feed, Rel.next)?.href;
    const goesOn = fresh.length > 0 || this.#wasPushedDown(feed, identities, next);
    this.#next = goesOn ? next : undefined;
  }

  /**
   * A page with nothing new ends the chain, which also ends loops. But it may hold only known
   * entries because so many books have arrived above them.
   */
  #wasPushedDown({ paging }: Feed, identities: readonly number[], next?: string): boolean {
    if (!next || this.#visited.has(next) || identities.length === 0) return false;
    const met = this.#metAgain.size;
    for (const identity of identities) {
      if (this.#stored && this.#firstSeenIn.get(identity) === 0) this.#metAgain.add(identity);
    }
    if (this.#metAgain.size > met) return true;
    return (paging?.total ?? 0) > this.#length && ++this.#doubtful <= MOST_DOUBTFUL_PAGES;
  }
}

function reader(url: string, isNew: (identity: number) => boolean): Segment['read'] {
  return async (from, to, load) => {
    const feed = await load(url);
    const identities = await identitiesOf(feed);
    return feed.entries.filter((_, at) => isNew(identities[at] ?? 0)).slice(from, to);
  };
}

const knownIdentities = new WeakMap<Feed, readonly number[]>();

async function identitiesOf(feed: Feed): Promise<readonly number[]> {
  const known = knownIdentities.get(feed);
  if (known) return known;
  const identities: number[] = [];
  const slice = new TimeSlice();
  for (const entry of feed.entries) {
    identities.push(fingerprint(entryIdentity(entry)));
    if (slice.spent) await slice.pause();
  }
  knownIdentities.set(feed, identities);
  return identities;
}
