import { type Clock, DAY, LATE, SECOND, within } from '../../base/clock.js';
import type { Store } from '../../store/store.js';

const PREFIX = 'delivered:';
/** Nobody resumes a download after longer. */
const REMEMBERED = 30 * DAY;
const PATIENCE = 2 * SECOND;

/**
 * Which copies of a file readers were lately sent. A request for a part rarely says what the rest
 * came from, and may come after a restart or to another replica, so this is in the store.
 */
export class DeliveryLog {
  readonly #store: Store;
  readonly #clock: Clock;
  /** On their way into the store, or refused by it. */
  readonly #unsaved = new Set<string>();

  constructor({ store, clock }: { readonly store: Store; readonly clock: Clock }) {
    this.#store = store;
    this.#clock = clock;
  }

  /** No download waits for the store, or fails with it. */
  record(file: string, copy: string): void {
    this.#unsaved.add(`${PREFIX}${file}:${copy}`);
    const keys = [...this.#unsaved];
    const now = String(this.#clock.now());
    this.#store.set(keys.map((key) => [key, now])).then(
      () => {
        for (const key of keys) this.#unsaved.delete(key);
      },
      () => {},
    );
  }

  /** Undefined if the store can't tell. */
  async copiesSent(file: string): Promise<readonly string[] | undefined> {
    const prefix = `${PREFIX}${file}:`;
    const unsaved = [...this.#unsaved].filter((key) => key.startsWith(prefix));
    const stored = await within(this.#clock, PATIENCE, this.#recentKeys(prefix)).catch(() => {});
    if (!stored || stored === LATE) return undefined;
    return [...new Set([...stored, ...unsaved])].map((key) => key.slice(prefix.length));
  }

  async #recentKeys(prefix: string): Promise<string[]> {
    const keys = await this.#store.keys(prefix);
    const times = await this.#store.getMany(keys);
    return keys.filter((_, at) => this.#clock.now() - Number(times[at]) < REMEMBERED);
  }
}
