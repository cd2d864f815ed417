import { type Clock, SECOND } from '../../base/clock.js';
import type { Relayed } from './relay.js';

/** KOReader gives a download 15 seconds to start, which leaves room for three tries. */
const HEAD_START = 4 * SECOND;

/**
 * Tries each copy in turn. One that is merely slow stays in the race while the next is asked.
 * If all fail, the first one's error stands.
 */
export function firstToAnswer<R extends Relayed>(
  attempts: readonly ((signal: AbortSignal) => Promise<R>)[],
  signal: AbortSignal,
  clock: Clock,
): Promise<R> {
  return new Promise((resolve, reject) => {
    const started: AbortController[] = [];
    const errors = new Map<number, unknown>();
    let cancelTimer = (): void => {};
    let won = false;

    const startNext = (): void => {
      cancelTimer();
      const index = started.length;
      const attempt = attempts[index];
      if (won || !attempt) return;
      const own = new AbortController();
      started.push(own);
      cancelTimer = clock.after(HEAD_START, startNext);
      attempt(AbortSignal.any([signal, own.signal])).then(
        (relayed) => {
          if (won) return void relayed.rest.destroy();
          won = true;
          cancelTimer();
          for (const other of started) if (other !== own) other.abort();
          resolve(relayed);
        },
        (error: unknown) => {
          errors.set(index, error);
          if (errors.size === attempts.length) reject(errors.get(0));
          startNext();
        },
      );
    };
    startNext();
  });
}
