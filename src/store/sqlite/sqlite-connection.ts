import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import sqlite3 from 'sqlite3';
import { TABLE } from '../format.js';
import type { Records } from '../store.js';

export interface Connection {
  query<T>(sql: string, parameters?: readonly string[]): Promise<T[]>;
  close(): Promise<void>;
}

export const BUSY_TIMEOUT = 5000;
/** SQLite takes 32,766 parameters. */
const RECORDS_PER_STATEMENT = 1000;

/** For what keyv's adapter can't do: it opens every file for writing, and adds its table. */
export function connect(file: string, access: 'read' | 'write'): Promise<Connection> {
  const mode = access === 'read' ? sqlite3.OPEN_READONLY : sqlite3.OPEN_READWRITE;
  const uri = pathToFileURL(file);
  if (access === 'read' && isAtRest(file)) uri.searchParams.set('immutable', '1');
  return new Promise((resolve, reject) => {
    const database = new sqlite3.Database(
      uri.href,
      mode | sqlite3.OPEN_FULLMUTEX | sqlite3.OPEN_URI,
      (error) => {
        if (error) return reject(error);
        database.configure('busyTimeout', BUSY_TIMEOUT);
        resolve({
          query: <T>(sql: string, parameters: readonly string[] = []) =>
            new Promise<T[]>((done, fail) => {
              database.all<T>(sql, parameters, (fault, rows) => (fault ? fail(fault) : done(rows)));
            }),
          close: () =>
            new Promise((done, fail) => database.close((fault) => (fault ? fail(fault) : done()))),
        });
      },
    );
  });
}

/**
 * Even to read a file in WAL mode, SQLite makes side files. Where it can't, as in a read-only folder
 * of backups, and there is no log of a writer's, the file can be read as one that never changes.
 */
function isAtRest(file: string): boolean {
  if (existsSync(`${file}-wal`)) return false;
  try {
    accessSync(dirname(file), constants.W_OK);
    return false;
  } catch {
    return true;
  }
}

/** Several statements where there are many records, so those need a transaction. */
export async function upsert(connection: Connection, records: Records): Promise<void> {
  for (let at = 0; at < records.length; at += RECORDS_PER_STATEMENT) {
    const batch = records.slice(at, at + RECORDS_PER_STATEMENT);
    await connection.query(
      `INSERT INTO ${TABLE} (key, value) VALUES ${batch.map(() => '(?, ?)').join(', ')}
       ON CONFLICT (key) DO UPDATE SET value = excluded.value`,
      batch.flat(),
    );
  }
}

/** All or nothing. Nothing else may use the connection meanwhile. */
export async function write(
  connection: Connection,
  records: Records,
  deleted: readonly string[],
): Promise<void> {
  const statements = async (): Promise<void> => {
    await upsert(connection, records);
    if (deleted.length === 0) return;
    await connection.query(`DELETE FROM ${TABLE} WHERE key IN (SELECT value FROM json_each(?))`, [
      JSON.stringify(deleted),
    ]);
  };
  const isOneStatement = records.length <= (deleted.length > 0 ? 0 : RECORDS_PER_STATEMENT);
  if (isOneStatement) return statements();
  await connection.query('BEGIN IMMEDIATE');
  try {
    await statements();
    await connection.query('COMMIT');
  } catch (error) {
    // SQLite may have rolled back by itself, and then refuses to do it again.
    await connection.query('ROLLBACK').catch(() => undefined);
    throw error;
  }
}
