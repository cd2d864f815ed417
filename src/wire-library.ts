import { join } from 'node:path';
import type { Library } from './aggregate/library/library.js';
import { LibraryKeeper } from './aggregate/library/library-keeper.js';
import { LivePages } from './aggregate/trees/live-pages.js';
import { SourceTrees } from './aggregate/trees/source-trees.js';
import type { Clock } from './base/clock.js';
import type { Logger } from './base/logger.js';
import type { Keeping } from './catalog/keeping/keeping.js';
import { startKeeping } from './catalog/keeping/start-keeping.js';
import { LiveKeys } from './catalog/live-keys.js';
import { ReadingLists } from './catalog/reading-lists.js';
import { Upkeep } from './catalog/upkeep.js';
import type { Config } from './config/config.js';
import { Enrichment } from './enrich/enrichment.js';
import type { Metrics } from './metrics/metrics.js';
import { Poller } from './poller/poller.js';
import type { FileServices } from './proxy/file-services.js';
import { ShelfStore } from './shelves/shelf-store.js';
import { PageStore } from './store/page-store.js';
import type { Snapshot } from './store/snapshot.js';
import type { Store } from './store/store.js';
import { type Connector, createConnector } from './upstream/connector.js';
import { withHealth } from './upstream/health/with-health.js';
import type { Network } from './upstream/remote/network/network.js';
import { Sources } from './upstream/sources.js';
import { Progress } from './users/progress/progress.js';

/** What every part gets. The signal ends all background work. */
export interface Common {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly signal: AbortSignal;
}

/** The parts that turn sources into a library. They outlive every change of the settings. */
export interface LibraryParts {
  readonly connector: Connector;
  readonly sources: Sources;
  readonly poller: Poller;
  readonly pages: PageStore;
  readonly livePages: LivePages;
  readonly liveKeys: LiveKeys;
  readonly trees: SourceTrees;
  readonly keeper: LibraryKeeper;
  readonly upkeep: Upkeep;
  readonly enrichment: Enrichment;
  readonly files: FileServices;
  readonly keeping: Keeping;
  readonly readingLists: ReadingLists;
  readonly shelfStore: ShelfStore;
  readonly progress: Progress;
  snapshot(slug: string): Snapshot | undefined;
  /** Call it after the signal has aborted. */
  stop(): Promise<unknown>;
}

export interface LibraryOptions {
  readonly network?: Network;
  /** Told when a crawl has made what was cached of a source stale. */
  onExpired(slug: string): void;
}

export function wireLibrary(
  initial: Config,
  common: Common,
  { network, onExpired }: LibraryOptions,
): LibraryParts {
  const { store, clock, logger, metrics } = common;
  const { contact } = initial.server;
  const connector = createConnector({
    ...{ clock, logger, network, store, contact },
    cacheDir: join(initial.storage.dir, 'unpacked'),
    observe: metrics.upstreamRequest,
  });
  const onReturn = (slug: string): void => {
    keeping.resume(slug);
    // A crawl that failed would otherwise sit out its back-off. Its outcome shows in the status.
    if (statusOf(slug)?.state === 'error') poller.refresh(slug).catch(() => {});
  };
  const sources = new Sources((source) =>
    withHealth(connector.connect(source), { ...common, onReturn }),
  );

  const pages = new PageStore(store);
  const expire = (slug: string): void => {
    trees.expire(slug);
    onExpired(slug);
  };
  const snapshot = (slug: string): Snapshot | undefined => poller.snapshot(slug);
  const snapshots = (): readonly Snapshot[] => poller.snapshots();

  const statusOf = (slug: string) => poller.statuses().find((status) => status.slug === slug);

  const keeper: LibraryKeeper = new LibraryKeeper({
    ...common,
    pages,
    onChange: () => upkeep.follow(),
  });
  const library = (): Library => keeper.current;
  const readingLists = new ReadingLists({ ...common, webhook: initial.wanted.webhook });
  const progress = new Progress(common);
  const shelfStore = new ShelfStore({ ...common, progress });
  const upkeep: Upkeep = new Upkeep({
    ...{ ...common, keeper, shelfStore, snapshots },
    readingList: readingLists,
  });
  const poller: Poller = new Poller({
    ...common,
    pages,
    onPage: (page, entries) => keeper.prepare(page, entries),
    indexer: upkeep,
    onCrawl: (slug, { ok }) => ok && expire(slug),
    onCrawlElsewhere: (slug) => expire(slug),
  });
  const enrichment = new Enrichment({
    ...{ ...common, connector, contact },
    supplement: (supplements) => keeper.setSupplements(supplements),
  });
  const livePages = new LivePages(common);
  const liveKeys = new LiveKeys(common);
  const trees = new SourceTrees({ pages, livePages, clock, snapshot });
  const { files, keeping } = startKeeping({
    ...{ ...common, sources, pages, livePages, library, statusOf, snapshot },
    storage: initial.storage,
    isLoaded: () => upkeep.loaded,
    otherSources: () => (enrichment.filler ? [enrichment.filler.covers] : []),
  });
  keeping.pin(async () => [...(await shelfStore.chosenByHand()), ...readingLists.typedBooks()]);
  shelfStore.onChange(() => keeping.wake());

  return {
    ...{
      connector,
      sources,
      poller,
      pages,
      livePages,
      liveKeys,
      trees,
      keeper,
      upkeep,
      enrichment,
    },
    ...{ files, keeping, readingLists, shelfStore, progress, snapshot },
    stop: () =>
      Promise.all([
        ...[keeping, keeper, enrichment, readingLists, progress].map((part) => part.stop()),
        sources.close(),
        connector.close(),
      ]),
  };
}
