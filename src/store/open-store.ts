import type { StorageConfig } from '../config/config.js';
import type { Store, StoreContext } from './store.js';

/** Fails with a `StoreError` that says what to do. */
export async function openStore(config: StorageConfig, context: StoreContext): Promise<Store> {
  // Only the driver in use is loaded.
  if (!config.url) return (await import('./sqlite/sqlite-store.js')).openSqliteStore(config.dir);
  return (await import('./postgres/postgres-store.js')).openPostgresStore(config.url, context);
}
