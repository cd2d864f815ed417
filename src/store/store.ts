import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';

/**
 * Text by key, and the few atomic steps that replicas need. This is all that differs between
 * SQLite and PostgreSQL. Every failure is a `StoreError`.
 */
export interface Store {
  get(key: string): Promise<string | undefined>;
  getMany(keys: readonly string[]): Promise<(string | undefined)[]>;
  /** All or nothing. */
  set(records: Records): Promise<void>;
  delete(keys: readonly string[]): Promise<void>;
  keys(prefix: string): Promise<string[]>;
  /** Stores the value unless the key has one, and returns whichever stands. */
  claim(key: string, value: string): Promise<string>;
  /** Up to `limit` records of this prefix whose keys follow `after`, in the order of keys. */
  scan(prefix: string, after: string, limit: number): Promise<Records>;
  /**
   * All or nothing; false if a key in `expect` no longer has that value. It resolves when this
   * replica's watchers have. A key that is written here must be written in no other way.
   */
  commit(change: Change): Promise<boolean>;
  /** Hears of every replica's commits below a prefix. Returns a function that stops listening. */
  watch(prefix: string, watcher: Watcher): () => void;
  /** Undefined while anyone else, in this process or another, holds that lock. */
  tryLock(name: string): Promise<Lock | undefined>;
  /** Tells the other replicas that something changed. It may get lost, so they also poll. */
  announce(topic: string): Promise<void>;
  /** Returns a function that stops listening. */
  onAnnouncement(listener: (topic: string) => void): () => void;
  /** Whether other processes may write to it. */
  readonly shared: boolean;
  /** False while the database can't be reached. */
  readonly available: boolean;
  close(): Promise<void>;
}

export type Records = readonly (readonly [key: string, value: string])[];

export interface Change {
  /** Undefined expects that the key has no value. */
  readonly expect: readonly (readonly [key: string, value: string | undefined])[];
  readonly set: Records;
  readonly delete: readonly string[];
}

/** The keys are undefined after an outage, when any may have changed. */
export type Watcher = (keys: readonly string[] | undefined) => unknown;

export function changedKeys(change: Change): string[] {
  return [...change.set.map(([key]) => key), ...change.delete];
}

export interface Lock {
  readonly lost: AbortSignal;
  /** Like `Store.set`, but fails once the lock is lost. */
  set(records: Records): Promise<void>;
  /** Like `Store.delete`, but fails once the lock is lost. */
  delete(keys: readonly string[]): Promise<void>;
  release(): Promise<void>;
}

export class StoreError extends Error {
  override readonly name = 'StoreError';
}

export async function readJson<T>(store: Store, key: string): Promise<T | undefined> {
  const text = await store.get(key);
  return text === undefined ? undefined : (JSON.parse(text) as T);
}

export interface StoreContext {
  readonly clock: Clock;
  readonly logger: Logger;
}
