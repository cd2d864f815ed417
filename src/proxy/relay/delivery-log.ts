import { type Clock, DAY, LATE, SECOND, within } from '../../base/clock.js';
import { DatedRecords, type DatedRecordsParts } from '../../store/dated-records.js';

/** Nobody resumes a download after longer. */
const RETENTION = { prefix: 'delivered:', maxAge: 30 * DAY, most: 100_000 };
const PATIENCE = 2 * SECOND;

/**
 * Which copies of a file readers were lately sent. A request for a part rarely says what the rest
 * came from, and may come after a restart or to another replica, so this is in the store.
 */
export class DeliveryLog {
  readonly #records: DatedRecords;
  readonly #clock: Clock;
  /** On their way into the store, or refused by it. */
  readonly #unsaved = new Set<string>();

  constructor(parts: DatedRecordsParts) {
    this.#records = new DatedRecords(RETENTION, parts);
    this.#clock = parts.clock;
  }

  /** No download waits for the store, or fails with it. */
  record(file: string, copy: string): void {
    this.#unsaved.add(`${file}:${copy}`);
    const keys = [...this.#unsaved];
    this.#records.set(keys.map((key) => [key, ''])).then(
      () => {
        for (const key of keys) this.#unsaved.delete(key);
      },
      () => {},
    );
  }

  /** Undefined if the store can't tell. */
  async copiesSent(file: string): Promise<readonly string[] | undefined> {
    const start = `${file}:`;
    const unsaved = [...this.#unsaved].filter((key) => key.startsWith(start));
    const stored = await within(this.#clock, PATIENCE, this.#records.keys(start)).catch(() => {});
    if (!stored || stored === LATE) return undefined;
    return [...new Set([...stored, ...unsaved])].map((key) => key.slice(start.length));
  }
}
