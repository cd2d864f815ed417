import { type Clock, HOUR, MINUTE, SECOND, sleep } from '../../base/clock.js';
import { readJson, type Store } from '../../store/store.js';
import { waitForLock } from '../../store/wait-for-lock.js';
import { UpstreamError } from '../../upstream/upstream-error.js';

export interface PaceParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly signal: AbortSignal;
  readonly contact?: string;
}

/** Stored, so that all replicas and the next start keep to it. */
export interface Pause {
  readonly until: number;
  readonly failures: number;
  readonly error?: string;
}

const KEY = 'open-library-pace';
/** Open Library allows a request a second, and three to those who say how to reach them. */
const GAP = { anonymous: SECOND, known: Math.ceil(SECOND / 3) };
const BACK_OFF = { first: MINUTE, longest: 6 * HOUR };

/** Open Library's rate rule, and the back-off after a failure. */
export class Pace {
  readonly #parts: PaceParts;
  #pause: Pause = { until: 0, failures: 0 };

  constructor(parts: PaceParts) {
    this.#parts = parts;
  }

  get pause(): Pause {
    return this.#pause;
  }

  /** Runs the work once it may send one request. It says whether it did. */
  async inTurn(work: () => Promise<boolean>): Promise<void> {
    const { store, clock, signal } = this.#parts;
    for (let isDone = false; !isDone; ) {
      const wait = this.#pause.until - clock.now();
      if (wait > 0) await sleep(clock, wait, signal);
      const lock = await waitForLock(KEY, this.#parts);
      try {
        this.#pause = (await readJson<Pause>(store, KEY)) ?? this.#pause;
        isDone = this.#pause.until <= clock.now();
        if (!isDone) continue;
        this.#pause = await this.#pauseAfter(work);
        await lock.set([[KEY, JSON.stringify(this.#pause)]]);
      } finally {
        await lock.release();
      }
    }
  }

  async #pauseAfter(work: () => Promise<boolean>): Promise<Pause> {
    const { clock, contact } = this.#parts;
    try {
      if (!(await work())) return this.#pause;
      return { until: clock.now() + (contact ? GAP.known : GAP.anonymous), failures: 0 };
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      const { failures } = this.#pause;
      const delay = Math.max(BACK_OFF.first * 2 ** failures, error.details.retryAfter ?? 0);
      const until = clock.now() + Math.min(delay, BACK_OFF.longest);
      return { until, failures: failures + 1, error: error.message };
    }
  }
}
