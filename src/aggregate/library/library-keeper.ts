import type { Clock } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import type { Entry } from '../../opds/model.js';
import type { PageAddress, PageStore } from '../../store/page-store.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Store } from '../../store/store.js';
import { BuildQueue } from './build-queue.js';
import { CardReader } from './cards/card-reader.js';
import { CardStore } from './cards/card-store.js';
import { Corrections } from './corrections/corrections.js';
import { DownloadCounter } from './download-counter.js';
import { emptyLibrary } from './empty-library.js';
import type { Library } from './library.js';
import { haveSameVersions, LibraryBuilder, type Whole } from './library-builder.js';
import { LibraryInputs, type SourceRule } from './library-inputs.js';
import { A_TWENTIETH, type DeltaLimit, PartitionBuilder } from './partitions/partition-builder.js';
import { Retention } from './retention/retention.js';
import type { Supplements } from './supplement.js';
import { type NamedRule, type Rule, Views } from './views/views.js';

export interface KeeperParts {
  readonly store: Store;
  readonly pages: PageStore;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly deltaLimit?: DeltaLimit;
  /** Called when a correction or a retained book has changed the library, on any replica. */
  onChange?(): Promise<void>;
}

/** The crawls that the library and all its views were built from. */
interface Held {
  readonly snapshots: readonly Snapshot[];
  /** Whether that was with the cards of an earlier release. */
  readonly outdated: boolean;
}

/**
 * Holds the merged library and its views, and replaces them after each change. It alone knows what
 * is indexed; the poller asks it through `holds`.
 */
export class LibraryKeeper {
  readonly corrections: Corrections;
  readonly retention: Retention;
  readonly #inputs: LibraryInputs;
  readonly #cardStore: CardStore;
  readonly #partitions: PartitionBuilder;
  readonly #builder: LibraryBuilder;
  readonly #views: Views;
  readonly #logger: Logger;
  readonly #downloads: DownloadCounter;
  readonly #stopping = new AbortController();
  readonly #queue = new BuildQueue(() => this.#buildNewest(), this.#stopping.signal);
  #snapshots?: readonly Snapshot[];
  #whole?: Whole;
  #held?: Held;
  #revision = 0;

  constructor({ deltaLimit = A_TWENTIETH, onChange, ...parts }: KeeperParts) {
    const { store, pages, logger } = parts;
    const { signal } = this.#stopping;
    this.#cardStore = new CardStore(store, pages, logger);
    const cards = new CardReader(this.#cardStore, signal);
    const partitions = new PartitionBuilder({ ...parts, cards, signal }, deltaLimit);
    const downloadCounts = (): DownloadCounter['counts'] => this.#downloads.counts;
    this.#partitions = partitions;
    this.#builder = new LibraryBuilder({ partitions, cards, deltaLimit, downloadCounts });
    this.#views = new Views(cards, logger);
    this.#logger = logger;
    this.#downloads = new DownloadCounter(store);
    this.#inputs = new LibraryInputs(store, async () => {
      const before = this.#whole;
      await this.#takeIn();
      if (this.#whole !== before) await onChange?.();
    });
    const shared = {
      ...parts,
      inputs: this.#inputs,
      whole: () => this.#whole,
      takeIn: () => this.#takeIn(),
    };
    this.corrections = new Corrections(shared);
    this.retention = new Retention(shared);
  }

  /** The owner's. */
  get current(): Library {
    return this.#whole?.library ?? emptyLibrary;
  }

  /** Whether the first update is done. */
  get ready(): boolean {
    return this.#held !== undefined;
  }

  /** Whether every reader has this crawl's books, as this release derives them. */
  holds({ slug, version }: Snapshot): boolean {
    const { snapshots = [], outdated } = this.#held ?? {};
    return !outdated && snapshots.some((held) => held.slug === slug && held.version === version);
  }

  /** Changes with `current`, and with any view. */
  get revision(): number {
    return this.#revision + this.#views.revision;
  }

  /** It has no books and hides everything for an unknown name, and until a rule is taken in. */
  viewOf(name: string): Library {
    return this.#views.of(name);
  }

  /** Whether this reader's library is there, whatever the others' views are waiting for. */
  isReadyFor(name: string): boolean {
    return this.#views.isReadyFor(name);
  }

  untilReadyFor(name: string): Promise<void> {
    return this.#views.untilReadyFor(name);
  }

  /** How many books a reader would see. Throws `QueryError` if `hide` is past a query's limits. */
  countFor(rule: Rule): Promise<number> {
    return this.#queue.inTurn(async () =>
      this.#whole ? (await this.#views.preview(this.#whole, rule)).size : 0,
    );
  }

  /**
   * Resolves once these snapshots, in the order of the config, or newer ones are searchable, or the
   * keeper has stopped. If it fails, `current` stays.
   */
  async update(snapshots: readonly Snapshot[]): Promise<void> {
    const isFirst = !this.ready;
    this.#snapshots = snapshots;
    await this.#inputs.load();
    await this.#takeIn();
    const refreshed = this.retention.refresh(this.#stopping.signal);
    // At the start it reads every shelved book, which no reader need wait for.
    if (!isFirst) await refreshed;
  }

  /** A changed rule holds at once. Resolves like `update`, but before the first doesn't wait. */
  setViews(rules: readonly NamedRule[]): Promise<void> {
    this.#views.set(rules);
    return rules.every(({ name }) => this.isReadyFor(name)) ? Promise.resolve() : this.#takeIn();
  }

  /** All configured sources, crawled or not. Resolves like `setViews`. */
  setSources(sources: readonly SourceRule[]): Promise<void> {
    return this.#inputs.setSources(sources) ? this.#takeIn() : Promise.resolve();
  }

  /** A book is indexed again when its supplement is another object. Resolves like `setViews`. */
  setSupplements(supplements: Supplements): Promise<void> {
    this.#inputs.setSupplements(supplements);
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
    return this.#queue.inTurn(() => this.#partitions.mendLedger());
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#inputs.close();
    await this.#queue.idle;
  }

  #takeIn(): Promise<void> {
    return this.#inputs.loaded ? this.#queue.build() : Promise.resolve();
  }

  async #buildNewest(): Promise<void> {
    // First with the same snapshots, since only a page's old cards tell the ledger who is who.
    if (this.#held?.outdated) await this.#build(this.#held.snapshots);
    await this.#build(this.#snapshots ?? []);
  }

  async #build(snapshots: readonly Snapshot[]): Promise<void> {
    const { signal } = this.#stopping;
    signal.throwIfAborted();
    const before = this.#held;
    if (before) this.#cardStore.preferCurrent();
    else await Promise.all([this.#downloads.load(), this.#cardStore.preferOutdated()]);
    const whole = await this.#builder.build({ ...this.#inputs.current, snapshots });
    const outdated = this.#cardStore.isOutdated;
    if (outdated) this.#builder.forget();
    if (whole !== this.#whole) this.#revision++;
    this.#whole = whole;
    await this.#views.catchUp(whole, signal);
    this.#held = { snapshots, outdated };
    if (!outdated && (!before || before.outdated)) await this.#cardStore.deleteOutdated();
    if (
      snapshots.length > 0 &&
      (before?.outdated || !haveSameVersions(snapshots, before?.snapshots))
    ) {
      this.#logger.info({ books: whole.library.size }, 'Library indexed');
    }
  }
}
