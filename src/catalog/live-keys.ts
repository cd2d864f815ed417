import { LRUCache } from 'lru-cache';
import type { LiveHit } from '../aggregate/library/library.js';
import { type Clock, DAY } from '../base/clock.js';
import { digest } from '../base/hash.js';
import { entryIdentity } from '../opds/entry-identity.js';
import type { Collection } from '../store/collection.js';
import { type ExpiringParts, expiringCollection } from '../store/expiring-collection.js';
import { StoreError } from '../store/store.js';

const SHOWN = { prefix: 'shown:', most: 10_000, maxAge: 7 * DAY };
const WRITES_REMEMBERED = 2000;

/** The `key` of a book that isn't in the library, from the entries that sources have for it. */
export function liveKeyOf(hits: readonly LiveHit[]): string {
  return `live-${digest(hits.map(({ entry }) => entryIdentity(entry)).join())}`;
}

/** The entries behind the live keys that readers were given. Another replica may get the key. */
export class LiveKeys {
  readonly #shown: Collection<readonly LiveHit[]>;
  readonly #clock: Clock;
  /** When each key was written, so that showing a page again writes nothing. */
  readonly #written = new LRUCache<string, number>({ max: WRITES_REMEMBERED });

  constructor(parts: ExpiringParts) {
    this.#shown = expiringCollection(SHOWN, parts);
    this.#clock = parts.clock;
  }

  /** Takes the hits of each book. A page can still be shown while the store can't be written. */
  async remember(books: readonly (readonly LiveHit[])[]): Promise<void> {
    const now = this.#clock.now();
    const unwritten = books
      .map((hits) => [liveKeyOf(hits), hits] as const)
      .filter(([key]) => now - (this.#written.get(key) ?? -Infinity) > DAY);
    try {
      await this.#shown.setMany(unwritten);
      for (const [key] of unwritten) this.#written.set(key, now);
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
    }
  }

  async hitsOf(key: string): Promise<readonly LiveHit[]> {
    return (key.startsWith('live-') && (await this.#shown.get(key))) || [];
  }
}
