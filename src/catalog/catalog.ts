import type { Library } from '../aggregate/library/library.js';
import type { SourceTrees } from '../aggregate/trees/source-trees.js';
import type { Clock } from '../base/clock.js';
import type { ServerConfig } from '../config/config.js';
import type { Feed } from '../opds/model.js';
import type { Hrefs } from '../proxy/hrefs.js';
import type { Sealer } from '../proxy/sealer.js';
import type { PageStore } from '../store/page-store.js';
import type { Sources } from '../upstream/sources.js';
import type { Viewer } from '../users/viewer.js';
import type { ReadingList } from '../wanted/reading-list.js';
import type { Searcher } from './searcher.js';

export type CatalogFor = (viewer: Viewer) => Catalog;

/** All that a feed is made from. It holds only what its viewer may see, so no route filters. */
export interface Catalog {
  readonly viewer: Viewer;
  readonly server: ServerConfig;
  readonly sources: Sources;
  readonly trees: SourceTrees;
  readonly pages: PageStore;
  readonly searcher: Searcher;
  readonly readingList: ReadingList;
  readonly sealer: Sealer;
  readonly clock: Clock;
  library(): Library;
  /** Waits for the stored library after a start, and throws a 503 if that takes too long. */
  untilLoaded(patience?: number): Promise<void>;
  /** When the newest snapshot was made. */
  changedAt(): number;
  /** Changes whenever a feed that isn't `volatile` might. */
  revision(): string;
}

/** Those that get feeds cut to their needs. */
export type ReaderApp = 'KOReader' | 'CrossPoint' | 'other';

export interface FeedRequest {
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  readonly hrefs: Hrefs;
  /** Logged in by a device token, which reaches less than the password does. */
  readonly byToken: boolean;
  readonly reader: ReaderApp;
}

export interface ServedFeed extends Feed {
  /** It depends on the time, on download counts or on a live source, so it isn't to be cached. */
  readonly volatile?: boolean;
}

/** A route is written once, and knows no format. */
export type FeedRoute = (catalog: Catalog, request: FeedRequest) => Promise<ServedFeed>;
