import { type Clock, sleep } from '../base/clock.js';
import type { Lock, Store } from './store.js';

export interface LockContext {
  readonly store: Store;
  readonly clock: Clock;
  readonly signal: AbortSignal;
}

const RETRY = 200;

export async function waitForLock(
  name: string,
  { store, clock, signal }: LockContext,
): Promise<Lock> {
  for (;;) {
    const lock = await store.tryLock(name);
    if (lock) return lock;
    await sleep(clock, RETRY, signal);
  }
}
