import { type Clock, DAY } from '../base/clock.js';
import type { Records, Store } from './store.js';

export interface Retention {
  readonly prefix: string;
  /** Past this many records, those written longest ago go. */
  readonly most: number;
  readonly maxAge?: number;
}

export interface DatedRecordsParts {
  readonly store: Store;
  readonly clock: Clock;
}

const BATCH = 500;

/**
 * Records that readers add to without end. Each value is stored behind the time of its writing,
 * and a write clears the old ones away in the background, once a day at most.
 */
export class DatedRecords {
  readonly #retention: Required<Retention>;
  readonly #parts: DatedRecordsParts;
  #nextSweep = 0;

  constructor(retention: Retention, parts: DatedRecordsParts) {
    this.#retention = { maxAge: Infinity, ...retention };
    this.#parts = parts;
  }

  /** The keys here are without the prefix. */
  async set(records: Records): Promise<void> {
    const { store, clock } = this.#parts;
    const { prefix } = this.#retention;
    const now = clock.now();
    await store.set(records.map(([key, value]) => [prefix + key, `${now} ${value}`]));
    if (now < this.#nextSweep) return;
    this.#nextSweep = now + DAY;
    // The next one takes up what a failure leaves.
    this.#sweep().catch(() => {});
  }

  async getMany(keys: readonly string[]): Promise<(string | undefined)[]> {
    if (keys.length === 0) return [];
    const texts = await this.#parts.store.getMany(keys.map((key) => this.#retention.prefix + key));
    return texts.map((text) =>
      text && this.#isFresh(timeOf(text)) ? text.slice(text.indexOf(' ') + 1) : undefined,
    );
  }

  async keys(start: string): Promise<string[]> {
    const { prefix } = this.#retention;
    const keys = (await this.#parts.store.keys(prefix + start)).map((key) =>
      key.slice(prefix.length),
    );
    const values = await this.getMany(keys);
    return keys.filter((_, at) => values[at] !== undefined);
  }

  #isFresh(time: number): boolean {
    return this.#parts.clock.now() - time < this.#retention.maxAge;
  }

  async #sweep(): Promise<void> {
    const { store } = this.#parts;
    const { prefix, most, maxAge } = this.#retention;
    const keys = await store.keys(prefix);
    if (keys.length <= most && maxAge === Infinity) return;
    const times: number[] = [];
    for (const batch of batchesOf(keys)) times.push(...(await store.getMany(batch)).map(timeOf));
    const lastDropped = Float64Array.from(times).sort()[times.length - most - 1] ?? -Infinity;
    const isOld = (time = 0): boolean => time <= lastDropped || !this.#isFresh(time);
    for (const batch of batchesOf(keys.filter((_, at) => isOld(times[at])))) {
      // One of them may have been written again meanwhile.
      const texts = await store.getMany(batch);
      await store.delete(batch.filter((_, at) => isOld(timeOf(texts[at]))));
    }
  }
}

function timeOf(text = ''): number {
  return Number.parseInt(text, 10) || 0;
}

function* batchesOf(keys: readonly string[]): Iterable<string[]> {
  for (let from = 0; from < keys.length; from += BATCH) yield keys.slice(from, from + BATCH);
}
