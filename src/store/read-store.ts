import type { StorageConfig } from '../config/config.js';
import { readPostgres } from './postgres/postgres-copy.js';
import { readSqlite } from './sqlite/sqlite-copy.js';

/** Reads one record, also while a server has the store. Throws a `StoreError` if there is no store. */
export async function readRecord(
  { url, dir }: StorageConfig,
  key: string,
): Promise<string | undefined> {
  const justBefore = key.slice(0, -1);
  for await (const batch of url ? readPostgres(url, justBefore) : readSqlite(dir, justBefore)) {
    return batch.find(([found]) => found === key)?.[1];
  }
  return undefined;
}
