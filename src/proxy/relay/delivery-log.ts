import { type Clock, DAY, LATE, SECOND, within } from '../../base/clock.js';
import { type Collection, TEXT } from '../../store/collection.js';
import { type ExpiringParts, expiringCollection } from '../../store/expiring-collection.js';

/** Nobody resumes a download after longer. */
const RETENTION = { prefix: 'delivered:', maxAge: 30 * DAY, most: 100_000 };
const PATIENCE = 2 * SECOND;

/**
 * Which copies of a file readers were lately sent. A request for a part rarely says what the rest
 * came from, and may come after a restart or to another replica, so this is in the store.
 */
export class DeliveryLog {
  readonly #records: Collection<string>;
  readonly #clock: Clock;
  /** On their way into the store, or refused by it. */
  readonly #unsaved = new Set<string>();

  constructor(parts: ExpiringParts) {
    this.#records = expiringCollection(RETENTION, parts, TEXT);
    this.#clock = parts.clock;
  }

  /** No download waits for the store, or fails with it. */
  record(file: string, copy: string): void {
    const ids = [...this.#unsaved.add(`${file}:${copy}`)];
    this.#records.setMany(ids.map((id) => [id, ''])).then(
      () => ids.map((id) => this.#unsaved.delete(id)),
      () => {},
    );
  }

  /** Undefined if the store can't tell. */
  async copiesSent(file: string): Promise<readonly string[] | undefined> {
    const start = `${file}:`;
    const unsaved = [...this.#unsaved].filter((id) => id.startsWith(start));
    const stored = await within(this.#clock, PATIENCE, this.#records.all(start)).catch(() => {});
    if (!stored || stored === LATE) return undefined;
    return [...new Set([...stored.keys(), ...unsaved])].map((id) => id.slice(start.length));
  }
}
