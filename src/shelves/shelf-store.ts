import type { Logger } from '../base/logger.js';
import { Collection } from '../store/collection.js';
import { LiveMap } from '../store/live-map.js';
import type { Store } from '../store/store.js';
import type { Progress } from '../users/progress/progress.js';
import { keyOf, type Viewer } from '../users/viewer.js';
import { BookRecords } from './book-records.js';
import { OpenedBooks } from './opened-books.js';
import type { DatedStatus, Mark, Shelf } from './shelf.js';

export interface ShelfStoreParts {
  readonly store: Store;
  readonly progress: Progress;
  readonly logger: Logger;
}

/** Stands for all readers, where a shared shelf changes. No reader's key has a space. */
const EVERYONE = 'all readers';

/** Every reader's shelves and statuses, current on all replicas. It outlives reloads. */
export class ShelfStore {
  readonly shelves: LiveMap<Shelf>;
  /** Grouped by shelf. */
  readonly shelved: BookRecords<Mark>;
  /** Those set by hand, grouped by the reader's key. */
  readonly statuses: BookRecords<DatedStatus>;
  readonly #parts: ShelfStoreParts;
  readonly #opened = new Map<string, OpenedBooks>();
  /** By the reader's key. */
  readonly #revisions = new Map<string, number>();
  readonly #listeners = new Set<() => unknown>();
  #shelvesBefore: ReadonlyMap<string, Shelf> = new Map();

  constructor(parts: ShelfStoreParts) {
    const { store } = parts;
    this.#parts = parts;
    this.shelves = new LiveMap(new Collection<Shelf>(store, 'shelf:'), (ids) => {
      const before = this.#shelvesBefore;
      this.#shelvesBefore = new Map(this.shelves.records);
      return this.#changed([...audiences(ids, before), ...audiences(ids, this.shelves.records)]);
    });
    this.shelved = new BookRecords(store, 'shelved:', (ids) =>
      this.#changed(audiences(ids, this.shelves.records)),
    );
    this.statuses = new BookRecords(store, 'status:', (readers) => this.#changed(readers));
  }

  async load(): Promise<void> {
    await Promise.all([this.shelves.load(), this.shelved.load(), this.statuses.load()]);
  }

  openedBy(viewer: Viewer): OpenedBooks {
    const { progress } = this.#parts;
    const key = keyOf(viewer);
    const opened =
      this.#opened.get(key) ??
      new OpenedBooks(progress.placesOf(viewer), progress.documents, () => this.#changed([key]));
    this.#opened.set(key, opened);
    return opened;
  }

  /** The stored ids of the books that any reader has shelved or wanted by hand. */
  async chosenByHand(): Promise<string[]> {
    await this.load();
    const shelved = [...this.shelves.records.keys()].flatMap((id) => [...this.shelved.stored(id)]);
    const wanted = this.statuses.groups
      .flatMap((reader) => [...this.statuses.stored(reader)])
      .filter(([, { status }]) => status === 'want');
    return [...shelved, ...wanted].flatMap(([id, { imported }]) => (imported ? [] : id));
  }

  /** Grows when something changes that the reader of this key can see, and only then. */
  revisionOf(key: string): number {
    return (this.#revisions.get(key) ?? 0) + (this.#revisions.get(EVERYONE) ?? 0);
  }

  /**
   * Hears that some reader's shelves or statuses may hold other books: after a change on any
   * replica, and after the library's. A change made on this replica waits for the listener.
   */
  onChange(listener: () => unknown): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Tells the listeners. Their failures are only logged. */
  async announce(): Promise<void> {
    const told = await Promise.allSettled(Array.from(this.#listeners, async (tell) => tell()));
    for (const { reason } of told.filter((outcome) => outcome.status === 'rejected')) {
      this.#parts.logger.warn(`A change of shelves was not followed: ${(reason as Error).message}`);
    }
  }

  #changed(readers: readonly string[]): Promise<void> {
    for (const key of readers) this.#revisions.set(key, (this.#revisions.get(key) ?? 0) + 1);
    return this.announce();
  }
}

/** The keys of the readers who see these shelves. */
function audiences(ids: readonly string[], shelves: ReadonlyMap<string, Shelf>): string[] {
  return ids
    .flatMap((id) => shelves.get(id) ?? [])
    .map(({ shared, reader }) => (shared ? EVERYONE : keyOf({ id: reader })));
}
