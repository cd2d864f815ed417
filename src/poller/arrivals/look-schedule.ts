import { type Clock, HOUR, SECOND } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import type { CrawlState } from '../crawl-state.js';

/** Long enough that one sync of KOReader brings the book, and short enough not to be felt. */
const READER_WAITS = SECOND;
const PUBLIC_INTERVAL = HOUR;
/** After a look has had to read the whole source, the next such waits ten times as long as it took. */
const REST_FACTOR = 10;

/** When a source may be looked at for arrivals, and the look that readers are waiting for. */
export class LookSchedule {
  readonly #clock: Clock;
  readonly #source: Source;
  #requested = false;
  #readerWait: Promise<void> | undefined;
  #release = (): void => undefined;
  /** It holds also when the store is away or another replica has the lock. */
  #lastRequest = Number.NEGATIVE_INFINITY;
  #restUntil = 0;
  /** As far as the last look could tell. */
  isPublic = false;

  constructor(clock: Clock, source: Source) {
    this.#clock = clock;
    this.#source = source;
  }

  get requested(): boolean {
    return this.#requested;
  }

  /** Resolves when the look ends. All readers share one second, so a slow source costs no more. */
  get readerWait(): Promise<void> | undefined {
    return this.#readerWait;
  }

  isDue({ lastLook, lastSuccess, pausedUntil = 0 }: CrawlState): boolean {
    return this.#hasPassed(lastLook ?? lastSuccess ?? 0) && pausedUntil <= this.#clock.now();
  }

  /** Returns whether a look is to start. */
  request(state: CrawlState): boolean {
    if (this.#requested || !this.isDue(state) || !this.#hasPassed(this.#lastRequest)) return false;
    this.#requested = true;
    this.#lastRequest = this.#clock.now();
    this.#readerWait = new Promise((resolve) => {
      const cancel = this.#clock.after(READER_WAITS, () => this.#release());
      this.#release = () => {
        cancel();
        this.#readerWait = undefined;
        resolve();
      };
    });
    return true;
  }

  end(): void {
    this.#requested = false;
    this.#release();
  }

  /** Returns undefined if the source is public, or has been read whole too lately. */
  async readWhole<T>(read: () => Promise<T>): Promise<T | undefined> {
    const start = this.#clock.now();
    if (this.isPublic || start < this.#restUntil) return undefined;
    const result = await read();
    this.#restUntil = start + REST_FACTOR * (this.#clock.now() - start);
    return result;
  }

  #hasPassed(since: number): boolean {
    const { checkNew } = this.#source;
    const interval = this.isPublic ? Math.max(checkNew, PUBLIC_INTERVAL) : checkNew;
    return checkNew > 0 && since + interval <= this.#clock.now();
  }
}
