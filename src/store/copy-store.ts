import { SECOND } from '../base/clock.js';
import { readPostgres, writePostgres } from './postgres/postgres-copy.js';
import { readSqlite, writeSqlite } from './sqlite/sqlite-copy.js';
import type { StoreContext } from './store.js';
import { type Records, StoreError } from './store.js';

const REPORT_INTERVAL = 5 * SECOND;

/**
 * Copies everything, or nothing, into an empty store. Each end is a postgres:// URL, a data folder
 * or an SQLite file. A server may be running on the first.
 */
export async function copyStore(
  from: string,
  to: string,
  { clock, logger }: StoreContext,
): Promise<{ records: number }> {
  const write = isPostgres(to) ? writePostgres : writeSqlite;
  const source = isPostgres(from) ? readPostgres(from) : readSqlite(from);
  let records = 0;
  try {
    // A source that can't be read must fail before anything is made at the target.
    let batch = await source.next();
    const counted = async function* (): AsyncGenerator<Records> {
      let reportedAt = clock.now();
      for (; !batch.done; batch = await source.next()) {
        yield batch.value;
        records += batch.value.length;
        if (clock.now() - reportedAt < REPORT_INTERVAL) continue;
        reportedAt = clock.now();
        logger.info(`Copied ${records} records so far.`);
      }
    };
    await write(to, counted());
    return { records };
  } finally {
    await source.return(undefined);
  }
}

function isPostgres(location: string): boolean {
  if (/^postgres(ql)?:\/\//i.test(location)) return true;
  // It isn't quoted, because a mistyped URL may hold a password.
  if (location === '' || /^\w[\w+.-]+:\/|:[^/\\]*@/.test(location)) {
    throw new StoreError('a store is a postgres:// URL, a data folder or an SQLite file.');
  }
  return false;
}
