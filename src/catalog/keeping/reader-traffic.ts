import { setTimeout } from 'node:timers/promises';
import { SECOND } from '../../base/clock.js';

/** A page is followed by its covers, and a sync by its next book. */
const STILL_BUSY = SECOND;
const REST_PER_WORK = 19;
const SHORTEST_WORK = 5;
const LONGEST_REST = 2 * SECOND;

/** Lets background work yield to readers. It shares out real time, so it doesn't go by the clock. */
export class ReaderTraffic {
  #open = 0;
  #lastEnded = Number.NEGATIVE_INFINITY;

  /** Returns the function to call when the reader's request has ended. */
  begin(): () => void {
    this.#open++;
    return () => {
      this.#open--;
      this.#lastEnded = performance.now();
    };
  }

  /** Work that keeps awaiting this takes a twentieth of the time while readers are about. */
  pace(signal: AbortSignal): () => Promise<void> {
    let since = performance.now();
    return async () => {
      const now = performance.now();
      if (now - since < SHORTEST_WORK) return;
      if (this.#open > 0 || now - this.#lastEnded < STILL_BUSY) {
        const rest = Math.min(REST_PER_WORK * (now - since), LONGEST_REST);
        await setTimeout(rest, undefined, { signal });
      }
      since = performance.now();
    };
  }
}
