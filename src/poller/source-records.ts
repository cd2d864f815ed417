import { digest } from '../base/hash.js';
import { lastingSlugOf, type OfSource, slugsOf } from '../base/lasting-slug.js';
import type { Snapshot } from '../store/snapshot.js';
import { type Lock, readJson, type Store } from '../store/store.js';
import { type CrawlState, NEVER_CRAWLED } from './crawl-state.js';

/** Pages that a new snapshot made needless, except to a library that is still being replaced. */
export interface Retired {
  readonly at: number;
  readonly keys: readonly string[];
  /** Whether a look for arrivals retired them. Looks come often, and retire little. */
  readonly byLook?: boolean;
}

export const STATE_PREFIX = 'state:';

export const stateKey = (slug: string): string => STATE_PREFIX + slug;
export const snapshotKey = (slug: string): string => `snapshot:${slug}`;
export const checkpointKey = (slug: string): string => `checkpoint:${slug}`;
export const retiredKey = (slug: string): string => `retired:${slug}`;
export const pagesPrefix = (slug: string): string => `page:${slug}:`;

/** Names the source's lock, and announcements about it. */
export const topicOf = (slug: string): string => `source:${slug}`;

export function pageKeysOf(snapshot: Snapshot | undefined): Set<string> {
  return new Set(snapshot?.listings.flatMap(({ pages }) => pages.map(({ key }) => key)));
}

/** This process's copy of what is stored about one source. Writing takes the source's lock. */
export class SourceRecords {
  readonly #store: Store;
  readonly #source: OfSource;
  /** The lasting one. */
  readonly slug: string;
  #state = NEVER_CRAWLED;
  #storedState: string | undefined;
  #snapshot: Snapshot | undefined;
  #revision: string | undefined;
  #retired: readonly Retired[] = [];

  constructor(store: Store, source: OfSource) {
    this.#store = store;
    this.#source = slugsOf(source);
    this.slug = lastingSlugOf(source);
  }

  get state(): CrawlState {
    return this.#state;
  }

  get snapshot(): Snapshot | undefined {
    return this.#snapshot;
  }

  /** Oldest first. */
  get retired(): readonly Retired[] {
    return this.#retired;
  }

  /** One small read, unless another process has written. */
  async load(): Promise<void> {
    const text = await this.#store.get(stateKey(this.slug));
    if (text === this.#storedState) return;
    const state = text === undefined ? NEVER_CRAWLED : (JSON.parse(text) as CrawlState);
    if (state.revision !== this.#revision) {
      const snapshot = await this.#store.get(snapshotKey(this.slug));
      this.#snapshot =
        snapshot === undefined
          ? undefined
          : { ...(JSON.parse(snapshot) as Snapshot), ...this.#source };
      this.#revision = snapshot && digest(snapshot);
    }
    await this.loadRetired();
    this.#state = state;
    this.#storedState = text;
  }

  async loadRetired(): Promise<void> {
    this.#retired = (await readJson<Retired[]>(this.#store, retiredKey(this.slug))) ?? [];
  }

  /** It holds in this process even if the write fails, so that a full disk is backed off from. */
  async saveState(lock: Lock, state: CrawlState): Promise<void> {
    const text = JSON.stringify(state);
    try {
      await lock.set([[stateKey(this.slug), text]]);
      this.#storedState = text;
    } finally {
      if (!lock.lost.aborted) this.#state = state;
    }
  }

  /** One atomic write, after which readers get this crawl. */
  async publish(
    lock: Lock,
    after: CrawlState,
    snapshot: Snapshot,
    when: Omit<Retired, 'keys'>,
  ): Promise<void> {
    const text = JSON.stringify({ ...snapshot, slug: this.slug, lastingSlug: undefined });
    const revision = digest(text);
    if (revision === this.#revision) return this.saveState(lock, after);
    const current = pageKeysOf(snapshot);
    const keys = [...pageKeysOf(this.#snapshot)].filter((key) => !current.has(key));
    const retired = keys.length > 0 ? [...this.#retired, { ...when, keys }] : this.#retired;
    const state = { ...after, revision };
    const stateText = JSON.stringify(state);
    await lock.set([
      [snapshotKey(this.slug), text],
      [retiredKey(this.slug), JSON.stringify(retired)],
      [stateKey(this.slug), stateText],
    ]);
    this.#snapshot = snapshot;
    this.#revision = revision;
    this.#retired = retired;
    this.#state = state;
    this.#storedState = stateText;
  }

  async saveRetired(lock: Lock, retired: readonly Retired[]): Promise<void> {
    await lock.set([[retiredKey(this.slug), JSON.stringify(retired)]]);
    this.#retired = retired;
  }
}
