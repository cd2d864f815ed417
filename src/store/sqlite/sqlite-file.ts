import { existsSync, statSync } from 'node:fs';
import { mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { checkFormat, type FormatRow, foreignStore, formatQuery, TABLE } from '../format.js';
import { type Records, StoreError } from '../store.js';
import { connect, upsert } from './sqlite-connection.js';
import { codeOf, damagedStore } from './sqlite-failure.js';

/** SQLite would take a shorter file for an empty database, and write over it. */
const SMALLEST_DATABASE = 512;
/** Reading every page of a larger file would delay the start. Its damage shows when it is read. */
const LARGEST_FULLY_CHECKED = 256 * 2 ** 20;

const LOGS = ['-wal', '-journal'];

export function storeFile(dir: string): string {
  return join(dir, 'store.sqlite');
}

/** It will hold the secret. SQLite gives its side files the same permissions. */
async function createPrivately(file: string): Promise<void> {
  const dir = dirname(file);
  await mkdir(dir, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOTDIR') throw error;
    throw new StoreError(`${dir} is a file or lies below one, so it can't be the store's folder.`);
  });
  try {
    // An existing file isn't opened: closing it would drop this process's locks on it.
    await writeFile(file, '', { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
}

/** The system's own file lock, so it ends with the process. Returns a function that releases it. */
export async function lockFolder(dir: string): Promise<() => Promise<void>> {
  const file = join(dir, 'server.lock');
  await createPrivately(file);
  const connection = await connect(file, 'write');
  try {
    await connection.query('PRAGMA busy_timeout = 0');
    await connection.query('PRAGMA journal_mode = OFF');
    await connection.query('BEGIN EXCLUSIVE');
    return () => connection.close();
  } catch (error) {
    await connection.close();
    if (codeOf(error) !== 'SQLITE_BUSY') throw error;
    throw new StoreError(
      `another opds-aggregator is using ${dir}. Stop it, or give this one its own storage.dir.`,
    );
  }
}

/** Whether the file holds anything. It only reads, and throws unless that is ours and sound. */
export async function inspect(file: string): Promise<boolean> {
  const size = existsSync(file) ? (await stat(file)).size : 0;
  const place = `the file ${file}`;
  if (size === 0) {
    // SQLite would start afresh and delete the log, which may be all that is left to save.
    if (LOGS.some((log) => existsSync(file + log) && statSync(file + log).size > 0)) {
      throw new StoreError(
        `${place} is empty or missing, but its log lies beside it, so it was damaged. Nothing was touched. Restore a backup, or move the store's files away to start afresh.`,
      );
    }
    return false;
  }
  if (size < SMALLEST_DATABASE) throw damagedStore(place);
  const connection = await connect(file, 'read');
  try {
    const tables = await connection.query<{ name: string }>('SELECT name FROM sqlite_master');
    if (tables.length === 0) return false;
    if (!tables.some(({ name }) => name === TABLE)) throw foreignStore(place);
    const used = checkFormat(await connection.query<FormatRow>(formatQuery(TABLE)), place);
    if (size <= LARGEST_FULLY_CHECKED) {
      const [result] = await connection.query<{ quick_check: string }>('PRAGMA quick_check(1)');
      if (result?.quick_check !== 'ok') throw damagedStore(place);
    }
    return used;
  } finally {
    await connection.close();
  }
}

/** Replaces an empty store. It is built under another name, so `file` is whole or as it was. */
export async function createStoreFile(
  file: string,
  batches: AsyncIterable<Records> | Iterable<Records>,
): Promise<void> {
  const draft = `${file}.${process.pid}.partial`;
  await remove(draft);
  try {
    await createPrivately(draft);
    const connection = await connect(draft, 'write');
    try {
      await connection.query('BEGIN');
      await connection.query(`CREATE TABLE ${TABLE} (key TEXT PRIMARY KEY, value TEXT)`);
      for await (const batch of batches) await upsert(connection, batch);
      await connection.query('COMMIT');
    } finally {
      await connection.close();
    }
    await remove(file);
    await rename(draft, file);
  } finally {
    await remove(draft);
  }
}

async function remove(file: string): Promise<void> {
  for (const suffix of [...LOGS, '-shm', '']) await rm(file + suffix, { force: true });
}
