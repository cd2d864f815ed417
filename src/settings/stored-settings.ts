import type { ConvertConfig, SmtpConfig } from '../config/config.js';
import { Collection } from '../store/collection.js';
import type { Store } from '../store/store.js';

/**
 * What the owner has set in the browser. It is one record, so that a rule which spans its items,
 * such as that names differ, holds whatever two replicas do at once. Part of the store format.
 */
export interface StoredSettings {
  readonly owner?: { readonly name: string; readonly passwordHash: string };
  readonly smtp?: SmtpConfig;
  readonly convert?: ConvertConfig;
  /** In their order. */
  readonly feeds: readonly StoredFeed[];
  readonly users: readonly StoredUser[];
}

/** By the keys of an item of `feeds`, such as `auth.username`, and as text, like the file's. */
export type FeedValues = Readonly<Record<string, unknown>>;

export interface StoredFeed {
  readonly id: string;
  readonly values: FeedValues;
  /** What its trial found. */
  readonly found?: readonly string[];
  /** The built-in books, whose folder each replica makes for itself. */
  readonly isDemo?: boolean;
}

export interface StoredUser {
  readonly id: string;
  readonly name: string;
  readonly passwordHash?: string;
  readonly tokens?: readonly string[];
  /** Lasting slugs, which outlive a source's rename. */
  readonly sources?: readonly string[];
  readonly hide?: string;
}

export const SETTINGS_KEY = 'settings';
export const NO_SETTINGS: StoredSettings = { feeds: [], users: [] };

/** Its one record has an empty id. */
export function settingsRecord(store: Store): Collection<StoredSettings> {
  return new Collection(store, SETTINGS_KEY);
}
