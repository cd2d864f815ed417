import type { Store } from '../../store/store.js';

/** By the id of a book. A new map whenever a count changes. */
export type DownloadCounts = ReadonlyMap<string, number>;

const PREFIX = 'downloads:';
const KEYS_PER_QUERY = 500;

/** How often each book was downloaded, through this replica or another. */
export class DownloadCounter {
  readonly #store: Store;
  #counts: DownloadCounts = new Map();

  constructor(store: Store) {
    this.#store = store;
  }

  get counts(): DownloadCounts {
    return this.#counts;
  }

  async record(id: string): Promise<void> {
    this.#raise([[id, await this.#store.increment(PREFIX + id)]]);
  }

  async reload(): Promise<void> {
    const keys = await this.#store.keys(PREFIX);
    const counts: [string, number][] = [];
    for (let at = 0; at < keys.length; at += KEYS_PER_QUERY) {
      const some = keys.slice(at, at + KEYS_PER_QUERY);
      const values = await this.#store.getMany(some);
      counts.push(
        ...some.map((key, n): [string, number] => [key.slice(PREFIX.length), Number(values[n])]),
      );
    }
    this.#raise(counts);
  }

  /** Answers may come out of order, so a count is never lowered. */
  #raise(counts: readonly [string, number][]): void {
    const higher = counts.filter(([id, count]) => count > (this.#counts.get(id) ?? 0));
    if (higher.length > 0) this.#counts = new Map([...this.#counts, ...higher]);
  }
}
