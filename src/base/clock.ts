export interface Clock {
  now(): number;
  /** Returns a function that cancels the call. */
  after(delay: number, callback: () => void): () => void;
}

/** Node fires a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export const systemClock: Clock = {
  now: () => Date.now(),
  after(delay, callback) {
    let timer: NodeJS.Timeout;
    const wait = (left: number): void => {
      const then = left > LONGEST_TIMER ? () => wait(left - LONGEST_TIMER) : callback;
      timer = setTimeout(then, Math.min(left, LONGEST_TIMER));
    };
    wait(delay);
    return () => clearTimeout(timer);
  },
};

export function sleep(clock: Clock, delay: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const abort = (): void => {
      cancel();
      reject(signal.reason);
    };
    const cancel = clock.after(delay, () => {
      signal.removeEventListener('abort', abort);
      resolve();
    });
    signal.addEventListener('abort', abort, { once: true });
  });
}

export const LATE = Symbol('late');

/** Stops waiting after `delay`. The work goes on, so use it where its result is kept anyway. */
export function within<T>(clock: Clock, delay: number, work: Promise<T>): Promise<T | typeof LATE> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(delay, () => resolve(LATE));
    work.then(resolve, reject).finally(cancel);
  });
}
