import type { Library } from '../aggregate/library/library.js';
import type { Clock } from '../base/clock.js';
import type { ServerConfig } from '../config/config.js';
import type { GapFiller } from '../enrich/gap-filler.js';
import type { Feed } from '../opds/model.js';
import type { Hrefs } from '../proxy/links/hrefs.js';
import type { Sealer } from '../proxy/links/sealer.js';
import type { Shelves } from '../shelves/shelves.js';
import type { Statuses } from '../shelves/statuses.js';
import type { PageStore } from '../store/page-store.js';
import type { Device } from '../users/device.js';
import type { KnownDocuments } from '../users/progress/known-documents.js';
import type { Places } from '../users/progress/places.js';
import type { Viewer } from '../users/viewer.js';
import type { ReadingList } from '../wanted/reading-list.js';
import type { Availability } from './availability.js';
import type { BookKeys } from './book-keys.js';
import type { VisibleLinks } from './narrowing/visible-links.js';
import type { VisibleSources } from './narrowing/visible-sources.js';
import type { VisibleTrees } from './narrowing/visible-trees.js';
import type { Searcher } from './searcher.js';

/** Undefined for someone who is no longer in the config. */
export type CatalogFor = (viewer: Pick<Viewer, 'id'>) => Catalog | undefined;

/** All that a feed is made from. It holds only what its viewer may see, so no route filters. */
export interface Catalog {
  readonly viewer: Viewer;
  readonly server: ServerConfig;
  readonly sources: VisibleSources;
  readonly trees: VisibleTrees;
  readonly pages: PageStore;
  readonly searcher: Searcher;
  readonly books: BookKeys;
  readonly readingList: ReadingList;
  readonly shelves: Shelves;
  readonly statuses: Statuses;
  readonly availability: Availability;
  /** Its `open` throws a 404 for the file, the pages or the shop of a hidden book. */
  readonly sealer: Sealer;
  readonly links: VisibleLinks;
  readonly gaps?: GapFiller;
  /** Absent where no login is configured. */
  readonly sync?: { readonly places: Places; readonly documents: KnownDocuments };
  readonly clock: Clock;
  /** Whether a format that no source has can be made. */
  readonly canConvert: boolean;
  /** Their devices that books can be mailed to. */
  mailboxes(): Device[];
  library(): Library;
  /** Waits for the stored library after a start, and throws a 503 if that takes too long. */
  untilLoaded(patience?: number): Promise<void>;
  /** When the newest snapshot was made. */
  changedAt(): number;
  /** Changes whenever a feed that isn't `volatile` might. */
  revision(): string;
}

/** Those that get feeds cut to their needs. */
export type ReaderApp = 'KOReader' | 'CrossPoint' | 'Kobo' | 'Kindle' | 'other';

export interface FeedRequest {
  readonly params: Readonly<Record<string, string>>;
  readonly query: URLSearchParams;
  readonly hrefs: Hrefs;
  /** Logged in by a device token, which reaches less than the password does. */
  readonly byToken: boolean;
  /** The stored device whose token that is, if it is one. */
  readonly device?: Device;
  readonly reader: ReaderApp;
}

export interface Notices {
  /** Of words that were corrected or left out. */
  readonly guess?: string;
  /** Of sources that were late or failed. */
  readonly missing?: string;
}

export interface ServedFeed extends Feed {
  /** It depends on the time, on download counts or on a live source, so it isn't to be cached. */
  readonly volatile?: boolean;
  /** The parts of a search's subtitle, which a web page shows apart. */
  readonly notices?: Notices;
  /** The feeds between the root and this one, outermost first. */
  readonly trail?: readonly Ancestor[];
  readonly filters?: readonly ActiveFilter[];
}

export interface Ancestor {
  readonly title: string;
  readonly href: string;
}

/** A facet by which the reader has narrowed a list. */
export interface ActiveFilter {
  readonly title: string;
  readonly parameter: string;
  readonly value: string;
  /** The href of the same list without it. */
  readonly without: string;
}

/** A route is written once, and knows no format. */
export type FeedRoute = (catalog: Catalog, request: FeedRequest) => Promise<ServedFeed>;
