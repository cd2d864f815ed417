import type { Clock } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import type { Entry } from '../../opds/model.js';
import type { PageAddress, PageStore } from '../../store/page-store.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import { Ledger } from '../identity/ledger.js';
import { buildLibrary, type Workshop } from './build-library.js';
import { CardStore } from './card-store.js';
import { DownloadCounter } from './download-counter.js';
import { emptyLibrary } from './empty-library.js';
import type { Library } from './library.js';
import { MergedLibrary } from './merged-library.js';

export interface KeeperParts {
  readonly store: Store;
  readonly pages: PageStore;
  readonly clock: Clock;
  readonly logger: Logger;
}

/** Holds the merged library, and replaces it as a whole after each crawl. */
export class LibraryKeeper {
  readonly #workshop: Workshop;
  readonly #logger: Logger;
  readonly #downloads: DownloadCounter;
  readonly #stopping = new AbortController();
  #current: Library = emptyLibrary;
  #revision = 0;
  /** Of the snapshots behind `#current`. */
  #versions?: string;
  #newest: readonly Snapshot[] = [];
  /** The update that hasn't started yet. Callers share it, as it takes the newest snapshots. */
  #waiting?: Promise<void>;
  #idle: Promise<unknown> = Promise.resolve();

  constructor({ store, pages, clock, logger }: KeeperParts) {
    const cards = new CardStore(store, pages, logger);
    const { signal } = this.#stopping;
    this.#workshop = { store, cards, ledger: new Ledger(store), clock, signal };
    this.#logger = logger;
    this.#downloads = new DownloadCounter(store);
  }

  get current(): Library {
    return this.#current;
  }

  /** Whether the first update is done. */
  get ready(): boolean {
    return this.#versions !== undefined;
  }

  /** Changes with `current`. */
  get revision(): number {
    return this.#revision;
  }

  /**
   * Resolves once these snapshots, in the order of the config, or newer ones are searchable, or the
   * keeper has stopped. If it fails, `current` stays.
   */
  update(snapshots: readonly Snapshot[]): Promise<void> {
    this.#newest = snapshots;
    if (this.#waiting) return this.#waiting;
    const build = this.#idle.then(() => {
      this.#waiting = undefined;
      return this.#build(this.#newest);
    });
    this.#idle = Promise.allSettled([build]);
    this.#waiting = build.catch((error: unknown) => {
      if (this.#stopping.signal.aborted) return undefined;
      // A newer crawl may have swept away pages that this build still needed.
      if (this.#waiting) return this.#waiting;
      throw error;
    });
    return this.#waiting;
  }

  /** Does a page's share of the next update ahead, while the crawl waits for its source. */
  prepare(page: PageAddress, entries: readonly Entry[]): Promise<void> {
    return this.#workshop.cards.add(page, entries);
  }

  recordDownload(id: string): Promise<void> {
    return this.#downloads.record(id);
  }

  /** Takes in what other replicas have counted. */
  reloadDownloads(): Promise<void> {
    return this.#downloads.reload();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#idle;
  }

  async #build(snapshots: readonly Snapshot[]): Promise<void> {
    const versions = JSON.stringify(snapshots.map(({ slug, version }) => [slug, version]));
    if (versions === this.#versions) return;
    this.#stopping.signal.throwIfAborted();
    if (!this.ready) await this.#downloads.reload();
    const parts = await buildLibrary(snapshots, this.#workshop);
    this.#current = new MergedLibrary(parts, () => this.#downloads.counts);
    this.#versions = versions;
    this.#revision++;
    const counts = { books: parts.index.size, copies: parts.copies.count };
    if (snapshots.length > 0) this.#logger.info(counts, 'Library indexed');
  }
}
