import { addAbortListener } from 'node:events';

/** Stops waiting for work that can't be interrupted, such as a DNS lookup or a place in a queue. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stopListening = onAbort(signal, () => reject(signal.reason));
    work.then(resolve, reject).finally(stopListening);
  });
}

/** Also calls back for a signal that has already aborted. Returns a function that cancels. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const listener = addAbortListener(signal, callback);
  return () => listener[Symbol.dispose]();
}
