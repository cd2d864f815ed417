import type { Library } from '../aggregate/library/library.js';
import type { LibraryKeeper } from '../aggregate/library/library-keeper.js';
import type { LivePages } from '../aggregate/trees/live-pages.js';
import type { SourceTrees } from '../aggregate/trees/source-trees.js';
import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import { type Config, hasLogin, type ServerConfig } from '../config/config.js';
import type { GapFiller } from '../enrich/gap-filler.js';
import type { Inventory } from '../proxy/disk/inventory.js';
import type { Sealer } from '../proxy/links/sealer.js';
import type { BookSets } from '../search/book-sets.js';
import type { ShelfStore } from '../shelves/shelf-store.js';
import { Shelves } from '../shelves/shelves.js';
import { Statuses } from '../shelves/statuses.js';
import type { PageStore } from '../store/page-store.js';
import type { Snapshot } from '../store/snapshot.js';
import { READER_PATIENCE } from '../upstream/patience.js';
import type { Sources } from '../upstream/sources.js';
import type { Devices } from '../users/devices.js';
import type { Progress } from '../users/progress/progress.js';
import { GUEST, OWNER, type Viewer } from '../users/viewer.js';
import type { ReadingList } from '../wanted/reading-list.js';
import { Availability } from './availability.js';
import { BookKeys } from './book-keys.js';
import type { Catalog, CatalogFor } from './catalog.js';
import type { LiveKeys } from './live-keys.js';
import { treesWithoutHidden } from './narrowing/corrected-trees.js';
import { guardedSealer, linksWithout, linksWithoutHidden } from './narrowing/visible-links.js';
import { visibleSources } from './narrowing/visible-sources.js';
import { treesWithout, wholeTrees } from './narrowing/visible-trees.js';
import { presentNamesIn } from './present-names.js';
import type { ReadingLists } from './reading-lists.js';
import { Searcher } from './searcher.js';
import type { Upkeep } from './upkeep.js';

/** The whole of everything, which each reader gets a part of. */
export interface CatalogParts {
  readonly server: ServerConfig;
  readonly search: Config['search'];
  readonly secret: string;
  readonly sealer: Sealer;
  readonly sources: Sources;
  readonly trees: SourceTrees;
  readonly livePages: LivePages;
  readonly pages: PageStore;
  readonly keeper: LibraryKeeper;
  readonly upkeep: Upkeep;
  readonly liveKeys: LiveKeys;
  readonly readingLists: ReadingLists;
  readonly shelfStore: ShelfStore;
  readonly progress: Progress;
  readonly devices: Devices;
  readonly canMail: boolean;
  readonly canConvert: boolean;
  /** What is on disk. */
  readonly inventory: Inventory;
  readonly gaps?: GapFiller;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly signal: AbortSignal;
  snapshot(slug: string): Snapshot | undefined;
  gapsRevision?(): number;
}

/** The readers' catalogs under one config. */
export interface Catalogs {
  readonly catalogFor: CatalogFor;
  /** Forgets what this source has answered to searches. */
  expire(slug: string): void;
}

export async function createCatalogs(parts: CatalogParts): Promise<Catalogs> {
  const { server, keeper, upkeep, readingLists, shelfStore, logger } = parts;
  const users = server.users.map(
    ({ id, name, sources, hide }): Viewer => ({ id, name, sources, hide }),
  );
  const readers = [{ ...OWNER, name: server.auth?.username ?? '' }, ...users];
  const viewers = [...readers, GUEST];
  await Promise.all([shelfStore.load(), ...readers.map((one) => shelfStore.openedBy(one).load())]);
  await keeper.setSources(parts.sources.all.map(({ source }) => source));
  await keeper.setViews(users.filter(isRestricted).map((user) => ({ ...user, name: user.id })));
  // A guest has no view, and so gets the closed library.
  const restricted = new Set(viewers.filter(isRestricted).map(({ id }) => id));
  const libraryOf = (id: string): Library =>
    restricted.has(id) ? keeper.viewOf(id) : keeper.current;

  // With nobody else to tell them from, the owner goes unnamed.
  const holders = viewers.map((viewer) => ({
    ...viewer,
    called: users.length > 0 ? viewer.name : undefined,
  }));
  const lists = await readingLists.configure(holders, libraryOf);
  if (upkeep.loaded) {
    await readingLists
      .sync()
      .catch((error: Error) => logger.warn(`The reading lists are not loaded: ${error.message}`));
  }

  const shared = { ...parts, readers: new Map(readers.map(({ id, name }) => [id, name])) };
  const catalogs = new Map(
    lists.map((list, at): [string, Catalog] => {
      const viewer = viewers[at] ?? OWNER;
      return [viewer.id, catalogOf(viewer, () => libraryOf(viewer.id), list, shared)];
    }),
  );
  return {
    catalogFor: ({ id }) => catalogs.get(id),
    expire(slug) {
      for (const { searcher } of catalogs.values()) searcher.expire(slug);
    },
  };
}

function catalogOf(
  viewer: Viewer,
  library: () => Library,
  readingList: ReadingList,
  parts: CatalogParts & { readonly readers: ReadonlyMap<string, string> },
): Catalog {
  const { server, pages, keeper, upkeep, progress, gaps, clock } = parts;
  const sources = visibleSources(parts.sources, viewer);
  const snapshots = (): Snapshot[] =>
    sources.all.flatMap(({ source }) => parts.snapshot(source.slug) ?? []);
  const untilLoaded = (patience = READER_PATIENCE): Promise<void> =>
    upkeep.untilLoaded(patience, viewer.id);
  const statuses = new Statuses({ ...parts, viewer, library, readingList });
  const slugs = (): string[] => sources.all.map(({ source }) => source.slug);
  const presentNames = presentNamesIn(sources, keeper.corrections);
  const shelves = new Shelves({ ...parts, viewer, library, statuses, slugs, presentNames });
  const availability = new Availability(sources, parts.inventory);
  const sets: BookSets = (field) =>
    field === 'available' ? availability.sets() : shelves.sets(field);
  const revision = (): string => {
    const versions = snapshots().map(({ version }) => version);
    return `${keeper.revision} ${readingList.revision} ${parts.gapsRevision?.()} ${versions}`;
  };

  const whole = wholeTrees(parts);
  const hiding = { library, untilLoaded, revision };
  const trees = viewer.hide ? treesWithout(hiding, whole) : treesWithoutHidden(hiding, whole);
  const isLoaded = (): boolean => keeper.isReadyFor(viewer.id);
  const links = viewer.hide ? linksWithout(library, trees, isLoaded) : linksWithoutHidden(library);
  return {
    ...{ viewer, server, sources, trees, links, pages, readingList, gaps, clock },
    ...{ library, untilLoaded, shelves, statuses, availability },
    canConvert: parts.canConvert,
    mailboxes: () =>
      parts.canMail ? parts.devices.of(viewer.id).filter(({ email }) => email) : [],
    revision: () =>
      `${revision()} ${shelves.revision} ${availability.revision} ${parts.devices.revisionOf(viewer.id)}`,
    books: new BookKeys({ ...parts, ...hiding, sources, trees, retention: keeper.retention }),
    sealer: guardedSealer({ ...parts, viewer, sources, links }),
    searcher: new Searcher({ ...parts, ...parts.search, library, sources, sets }),
    sync: hasLogin(server)
      ? { places: progress.placesOf(viewer), documents: progress.documents }
      : undefined,
    changedAt: () => Math.max(0, ...snapshots().map(({ createdAt }) => createdAt)),
  };
}

function isRestricted({ sources, hide }: Viewer): boolean {
  return sources !== undefined || hide !== undefined;
}
