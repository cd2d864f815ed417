import { untilAborted } from '../base/abort.js';
import type { Source } from '../config/config.js';
import type { Snapshot } from '../store/snapshot.js';
import type { Lock } from '../store/store.js';
import { describeFailure } from './crawl-state.js';
import type { CrawlParts } from './run-crawl.js';
import type { SourceRecords } from './source-records.js';
import { sweepPages, sweepTime } from './sweep.js';

/** What the poller needs of the library, which alone knows what is indexed. */
export interface Indexer {
  /** False until what was stored at the start is searchable. */
  readonly loaded: boolean;
  holds(snapshot: Snapshot): boolean;
  /** Resolves when it holds all of the poller's snapshots, as they are now or later. */
  catchUp(): Promise<void>;
}

export type IndexingParts = CrawlParts & { readonly indexer: Indexer };

/** Hands one source's snapshots to the library, and sweeps the pages that it has left behind. */
export class SourceIndexing {
  readonly #parts: IndexingParts;
  readonly #source: Source;
  readonly #records: SourceRecords;
  #error: string | undefined;
  /** How long the library last went on using pages after they were retired. */
  #lag = 0;

  constructor(parts: IndexingParts, source: Source, records: SourceRecords) {
    this.#parts = parts;
    this.#source = source;
    this.#records = records;
  }

  get error(): string | undefined {
    return this.#error;
  }

  get isCurrent(): boolean {
    const { snapshot } = this.#records;
    return !snapshot || this.#parts.indexer.holds(snapshot);
  }

  get sweepTime(): number {
    if (!this.isCurrent || this.#records.state.firstCrawl) return Number.POSITIVE_INFINITY;
    return sweepTime(this.#parts.store, this.#records.retired) + this.#lag;
  }

  /**
   * It throws only if it is aborted. A snapshot that `isNew` is waited for even if the library has
   * it already, since the reading lists may still be taking it in.
   */
  async catchUp(isNew: boolean, signal: AbortSignal): Promise<void> {
    const { indexer, clock, logger } = this.#parts;
    try {
      if (isNew || this.#error || !this.isCurrent) {
        const wasServing = indexer.loaded;
        await untilAborted(indexer.catchUp(), signal);
        const now = clock.now();
        if (wasServing) this.#lag = Math.max(0, now - (this.#records.retired.at(-1)?.at ?? now));
      }
      this.#error = undefined;
    } catch (error) {
      signal.throwIfAborted();
      this.#error = `its books could not be indexed: ${describeFailure(error)}`;
      logger.warn(`${this.#source.name}: ${this.#error}`);
    }
  }

  async sweep(lock: Lock, signal: AbortSignal): Promise<void> {
    // Its checkpoint has pages that no snapshot names yet.
    if (this.#records.state.firstCrawl) return;
    const { store, clock } = this.#parts;
    // While the library is behind, any retired page may be one that it serves.
    const now = this.isCurrent ? clock.now() - this.#lag : undefined;
    return sweepPages({ store, lock, signal }, this.#records, now);
  }
}
