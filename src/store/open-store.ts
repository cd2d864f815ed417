import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { StorageConfig } from '../config/config.js';
import { openPostgresStore } from './postgres/postgres-store.js';
import { openSqliteStore } from './sqlite/sqlite-store.js';
import type { Store } from './store.js';

export interface StoreContext {
  readonly clock: Clock;
  readonly logger: Logger;
}

/** Fails with a `StoreError` that says what to do. */
export function openStore(config: StorageConfig, context: StoreContext): Promise<Store> {
  return config.url ? openPostgresStore(config.url, context) : openSqliteStore(config.dir);
}
