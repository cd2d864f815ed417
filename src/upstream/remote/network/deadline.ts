import { onAbort, untilAborted } from '../../../base/abort.js';
import type { Clock } from '../../../base/clock.js';

export interface Deadline {
  readonly clock: Clock;
  readonly delay: number;
  readonly signal: AbortSignal;
  readonly late: () => Error;
}

/** Settles as soon as the time is up or `signal` aborts, and tells `work` to stop. */
export async function withDeadline<T>(
  { clock, delay, signal, late }: Deadline,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  // `AbortSignal.any` would leak on Node 20 when `signal` lives as long as the process.
  const controller = new AbortController();
  const stopListening = onAbort(signal, () => controller.abort(signal.reason));
  const cancel = clock.after(delay, () => controller.abort(late()));
  try {
    return await untilAborted(work(controller.signal), controller.signal);
  } finally {
    cancel();
    stopListening();
  }
}
