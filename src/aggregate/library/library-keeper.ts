import type { Clock } from '../../base/clock.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { Logger } from '../../base/logger.js';
import type { Entry } from '../../opds/model.js';
import type { PageAddress, PageStore } from '../../store/page-store.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import { CardReader } from './cards/card-reader.js';
import { CardStore } from './cards/card-store.js';
import { DownloadCounter } from './download-counter.js';
import { emptyLibrary } from './empty-library.js';
import type { Library } from './library.js';
import { MergedLibrary } from './merged-library.js';
import { pagesOf } from './partitions/copy-list.js';
import { type DeltaLimit, PartitionBuilder } from './partitions/partition-builder.js';
import type { Supplements } from './supplement.js';
import { type BuiltViews, type NamedRule, Views, type Whole } from './views/views.js';

export interface KeeperParts {
  readonly store: Store;
  readonly pages: PageStore;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly deltaLimit?: DeltaLimit;
}

/** All that is replaced at once. */
interface Generation extends Whole {
  readonly snapshots: readonly Snapshot[];
  /** Whether it was built from the cards of an earlier release. */
  readonly outdated: boolean;
  readonly library: Library;
}

/**
 * Holds the merged library and its views, and replaces them after each change. It alone knows what
 * is indexed; the poller asks it through `holds`.
 */
export class LibraryKeeper {
  readonly #cardStore: CardStore;
  readonly #partitions: PartitionBuilder;
  readonly #views: Views;
  readonly #logger: Logger;
  readonly #downloads: DownloadCounter;
  readonly #stopping = new AbortController();
  #generation?: Generation;
  #builtViews: BuiltViews = new Map();
  #revision = 0;
  #snapshots?: readonly Snapshot[];
  #supplements: Supplements = new Map();
  /** The update that hasn't started yet. Callers share it, as it takes the newest of everything. */
  #waiting?: Promise<void>;
  #idle: Promise<unknown> = Promise.resolve();

  constructor({ store, pages, clock, logger, deltaLimit }: KeeperParts) {
    const { signal } = this.#stopping;
    this.#cardStore = new CardStore(store, pages, logger);
    const cards = new CardReader(this.#cardStore, signal);
    this.#partitions = new PartitionBuilder({ store, cards, clock, logger, signal }, deltaLimit);
    this.#views = new Views(cards, logger);
    this.#logger = logger;
    this.#downloads = new DownloadCounter(store);
  }

  /** The owner's. */
  get current(): Library {
    return this.#generation?.library ?? emptyLibrary;
  }

  /** Whether the first update is done. */
  get ready(): boolean {
    return this.#generation !== undefined;
  }

  /** Whether `current` has this crawl's books, as this release derives them. */
  holds({ slug, version }: Snapshot): boolean {
    const { snapshots = [], outdated } = this.#generation ?? {};
    return !outdated && snapshots.some((held) => held.slug === slug && held.version === version);
  }

  /** Changes with `current`, and with any view. */
  get revision(): number {
    return this.#revision;
  }

  /** It has no books and hides everything for an unknown name, and until a rule is taken in. */
  viewOf(name: string): Library {
    return this.#views.of(name, this.#builtViews);
  }

  /**
   * Resolves once these snapshots, in the order of the config, or newer ones are searchable, or the
   * keeper has stopped. If it fails, `current` stays.
   */
  update(snapshots: readonly Snapshot[]): Promise<void> {
    this.#snapshots = snapshots;
    return this.#takeIn();
  }

  /** A changed rule holds at once. Resolves like `update`, but before the first doesn't wait. */
  setViews(rules: readonly NamedRule[]): Promise<void> {
    this.#views.set(rules);
    this.#revision++;
    return this.#views.areAllIn(this.#builtViews) ? Promise.resolve() : this.#takeIn();
  }

  /** A book is indexed again when its supplement is another object. Resolves like `setViews`. */
  setSupplements(supplements: Supplements): Promise<void> {
    const before = this.#supplements;
    const same = (id: string): boolean => before.get(id) === supplements.get(id);
    if (supplements.size !== before.size || ![...supplements.keys()].every(same)) {
      this.#supplements = new Map(supplements);
    }
    return this.#takeIn();
  }

  /** Does a page's share of the next update ahead, while the crawl waits for its source. */
  prepare(page: PageAddress, entries: readonly Entry[]): Promise<void> {
    return this.#cardStore.add(page, entries);
  }

  recordDownload(id: string): Promise<void> {
    return this.#downloads.record(id);
  }

  /** Writes back the ids that a database has lost, while this replica still knows them. */
  mendLedger(): Promise<void> {
    return this.#inTurn(() => this.#partitions.mendLedger());
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#idle;
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#idle.then(work);
    this.#idle = Promise.allSettled([done]);
    return done;
  }

  #takeIn(): Promise<void> {
    if (!this.#snapshots) return Promise.resolve();
    if (this.#waiting) return this.#waiting;
    const build = this.#inTurn(async () => {
      this.#waiting = undefined;
      // First with the same snapshots, since only a page's old cards tell the ledger who is who.
      const { outdated, snapshots = [] } = this.#generation ?? {};
      if (outdated) await this.#build(snapshots, this.#supplements);
      return this.#build(this.#snapshots ?? [], this.#supplements);
    });
    this.#waiting = build.catch((error: unknown) => {
      if (this.#stopping.signal.aborted) return undefined;
      // A newer crawl may have swept away pages that this build still needed.
      if (this.#waiting) return this.#waiting;
      throw error;
    });
    return this.#waiting;
  }

  async #build(snapshots: readonly Snapshot[], supplements: Supplements): Promise<void> {
    this.#stopping.signal.throwIfAborted();
    const before = this.#generation;
    const crawled = !before || before.outdated || !haveSameVersions(snapshots, before.snapshots);
    const unchanged = before && !crawled && supplements === before.supplements;
    if (unchanged && this.#views.areAllIn(this.#builtViews)) return;
    const generation = unchanged ? before : await this.#generationOf(snapshots, supplements);
    this.#builtViews = await this.#views.build(generation);
    this.#generation = generation;
    this.#revision++;
    if (!generation.outdated && (!before || before.outdated))
      await this.#cardStore.deleteOutdated();
    if (crawled && snapshots.length > 0) {
      this.#logger.info({ books: generation.library.size }, 'Library indexed');
    }
  }

  async #generationOf(
    snapshots: readonly Snapshot[],
    supplements: Supplements,
  ): Promise<Generation> {
    if (this.ready) this.#cardStore.preferCurrent();
    else await Promise.all([this.#downloads.load(), this.#cardStore.preferOutdated()]);
    const { partitions, ledger } = await this.#partitions.build({
      pages: pagesOf(snapshots),
      supplements,
    });
    const outdated = this.#cardStore.isOutdated;
    if (outdated) this.#partitions.dropBase();
    const lastingSlugs = new Map(snapshots.map((source) => [source.slug, lastingSlugOf(source)]));
    const context = { ledger, lastingSlugs, downloadCounts: () => this.#downloads.counts };
    const library = new MergedLibrary(partitions, context);
    return { partitions, supplements, context, library, snapshots, outdated };
  }
}

function haveSameVersions(...lists: [readonly Snapshot[], readonly Snapshot[]]): boolean {
  const [a, b] = lists.map((list) => list.map(({ slug, version }) => `${slug} ${version}`).join());
  return a === b;
}
