import { existsSync, statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { notEmpty, nothingToCopy, TABLE } from '../format.js';
import { type Row, scanRecords } from '../rows.js';
import type { Records } from '../store.js';
import { connect } from './sqlite-connection.js';
import { sqliteFailure } from './sqlite-failure.js';
import { createStoreFile, inspect, lockFolder, storeFile } from './sqlite-file.js';

/** The store as it was at one moment, even while a server writes to it. */
export async function* readSqlite(path: string, start = ''): AsyncGenerator<Records> {
  const file = fileAt(path);
  const place = `the file ${file}`;
  try {
    if (!(await inspect(file))) throw nothingToCopy(resolve(path));
    const connection = await connect(file, 'read');
    try {
      await connection.query('BEGIN');
      yield* scanRecords(
        (after, limit) =>
          connection.query<Row>(
            `SELECT * FROM ${TABLE} WHERE key > ? ORDER BY key LIMIT ${limit}`,
            [after],
          ),
        start,
      );
    } finally {
      await connection.close();
    }
  } catch (error) {
    throw sqliteFailure(error, place);
  }
}

export async function writeSqlite(path: string, batches: AsyncIterable<Records>): Promise<void> {
  const file = fileAt(path);
  const place = `the file ${file}`;
  let unlock: (() => Promise<void>) | undefined;
  try {
    if (file === storeFile(dirname(file))) unlock = await lockFolder(dirname(file));
    if (await inspect(file)) throw notEmpty(place);
    await createStoreFile(file, batches);
  } catch (error) {
    throw sqliteFailure(error, place);
  } finally {
    await unlock?.();
  }
}

/** A path that doesn't exist yet is a file if it has an extension, and else a data folder. */
function fileAt(path: string): string {
  const isFolder = existsSync(path)
    ? statSync(path).isDirectory()
    : /[/\\]$/.test(path) || extname(path) === '';
  return isFolder ? storeFile(resolve(path)) : resolve(path);
}
