import type { LibraryKeeper } from '../aggregate/library/library-keeper.js';
import { type Clock, MINUTE, SECOND, sleep, within } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import { RequestError } from '../base/request-error.js';
import type { ShelfStore } from '../shelves/shelf-store.js';
import type { Snapshot } from '../store/snapshot.js';
import type { Store } from '../store/store.js';
import type { ReadingList } from '../wanted/reading-list.js';

export interface UpkeepParts {
  readonly store: Store;
  readonly keeper: LibraryKeeper;
  readonly readingList: Pick<ReadingList, 'sync'>;
  readonly shelfStore: Pick<ShelfStore, 'announce'>;
  readonly snapshots: () => readonly Snapshot[];
  readonly clock: Clock;
  readonly logger: Logger;
  readonly signal: AbortSignal;
}

const RETRY_LOAD = 10 * SECOND;

/** Keeps the library and the reading list in step with the crawls and with other replicas. */
export class Upkeep {
  readonly #parts: UpkeepParts;
  /** The poller may call before the readers' views and lists are set up. */
  #start = (): void => undefined;
  readonly #started = new Promise<void>((resolve) => {
    this.#start = resolve;
  });
  #firstLoad: Promise<void> = Promise.resolve();
  #loaded = false;

  constructor(parts: UpkeepParts) {
    this.#parts = parts;
  }

  /** Whether what was stored is searchable. */
  get loaded(): boolean {
    return this.#loaded;
  }

  start(): void {
    this.#start();
    // The loops end only by the signal, whose reason is no error.
    this.#firstLoad = this.#load().catch(() => {});
    this.#firstLoad.then(() => this.#replaceOutdated()).catch(() => {});
    if (this.#parts.store.shared) this.#followReplicas().catch(() => {});
  }

  holds(snapshot: Snapshot): boolean {
    return this.#parts.keeper.holds(snapshot);
  }

  async catchUp(): Promise<void> {
    const { keeper, readingList, shelfStore, snapshots } = this.#parts;
    await this.#started;
    await keeper.update(snapshots());
    await readingList.sync();
    this.#loaded = true;
    await shelfStore.announce();
  }

  /** Brings all that hangs on the library up to date, after a correction or a retained book. */
  async follow(): Promise<void> {
    await this.#parts.readingList.sync();
    await this.#parts.shelfStore.announce();
  }

  /** An empty list would be a wrong answer, so a request waits for the library or is refused. */
  async untilLoaded(patience: number, viewer: string): Promise<void> {
    const { keeper, readingList, clock } = this.#parts;
    let isReady = this.#loaded;
    // Nobody waits for the views of other readers.
    const untilOwnView = async (): Promise<void> => {
      await keeper.untilReadyFor(viewer);
      isReady = await this.#attempt(() => readingList.sync());
      if (!isReady) await this.#firstLoad;
    };
    if (!isReady) await within(clock, patience, Promise.race([untilOwnView(), this.#firstLoad]));
    if (isReady || this.#loaded) return;
    throw new RequestError(503, 'The library is still loading. Try again in a moment.', {
      'retry-after': '5',
    });
  }

  async #load(): Promise<void> {
    const { clock, signal } = this.#parts;
    while (!(await this.#attempt(() => this.catchUp()))) await sleep(clock, RETRY_LOAD, signal);
  }

  /** After an upgrade the first load takes the cards that are stored, and the second makes new ones. */
  async #replaceOutdated(): Promise<void> {
    if (!this.#parts.snapshots().every((snapshot) => this.holds(snapshot))) await this.#load();
  }

  async #followReplicas(): Promise<void> {
    const { keeper, readingList, clock, signal } = this.#parts;
    while (!signal.aborted) {
      await sleep(clock, MINUTE, signal);
      await this.#attempt(() => Promise.all([keeper.mendLedger(), readingList.sync()]));
    }
  }

  async #attempt(work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      const { logger, signal } = this.#parts;
      if (!signal.aborted)
        logger.warn(`The library could not be loaded: ${(error as Error).message}`);
      return false;
    }
  }
}
