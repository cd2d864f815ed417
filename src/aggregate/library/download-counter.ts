import { Collection } from '../../store/collection.js';
import { LiveMap } from '../../store/live-map.js';
import type { Store } from '../../store/store.js';

/** By the id of a book. A new map whenever a count changes. */
export type DownloadCounts = ReadonlyMap<string, number>;

/** How often each book was downloaded, through this replica or another. */
export class DownloadCounter {
  counts: DownloadCounts = new Map();
  readonly #stored: LiveMap<number>;

  constructor(store: Store) {
    this.#stored = new LiveMap(new Collection<number>(store, 'downloads:'), () => {
      this.counts = new Map(this.#stored.records);
    });
  }

  async record(id: string): Promise<void> {
    await this.#stored.collection.update(id, (count = 0) => count + 1);
  }

  async load(): Promise<void> {
    await this.#stored.load();
  }
}
