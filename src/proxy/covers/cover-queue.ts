import pLimit from 'p-limit';
import { type Clock, LATE, SECOND, within } from '../../base/clock.js';

const FETCHES_AT_ONCE = 6;
const PATIENCE = 1.2 * SECOND;
const LONGEST_WAIT = 4 * SECOND;

/**
 * One source's fetches of covers. A browser has six connections to us, so covers that wait hold up
 * the whole site. All readers share one patience, which starts anew whenever the queue moves.
 */
export class CoverQueue {
  readonly #clock: Clock;
  readonly #inTurn = pLimit(FETCHES_AT_ONCE);
  #movedAt = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  run<T>(fetch: () => Promise<T>): Promise<T> {
    const move = (): void => {
      this.#movedAt = this.#clock.now();
    };
    if (this.#inTurn.activeCount < FETCHES_AT_ONCE) move();
    return this.#inTurn(() => fetch().finally(move));
  }

  /** The fetch goes on when it is late, so that asking again finds the cover kept. */
  async waitFor<T>(fetch: Promise<T>): Promise<T | typeof LATE> {
    const latest = this.#clock.now() + LONGEST_WAIT;
    fetch.catch(() => {});
    for (;;) {
      const left = Math.min(this.#movedAt + PATIENCE, latest) - this.#clock.now();
      if (left <= 0) return LATE;
      const result = await within(this.#clock, left, fetch);
      if (result !== LATE) return result;
    }
  }
}
