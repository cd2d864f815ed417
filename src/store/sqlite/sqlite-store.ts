import { KeyvSqlite } from '@keyv/sqlite';
import type { Keyv } from 'keyv';
import pLimit from 'p-limit';
import { NEW_STORE, TABLE } from '../format.js';
import { endOfPrefix, type Row, recordsOf, valuesInOrder } from '../rows.js';
import {
  type Change,
  changedKeys,
  type Lock,
  type Records,
  type Store,
  StoreError,
  type Watcher,
} from '../store.js';
import { textKeyv } from '../text-keyv.js';
import { Watchers } from '../watchers.js';
import { BUSY_TIMEOUT, type Connection, write } from './sqlite-connection.js';
import { damagedStore, isDamage, sqliteFailure } from './sqlite-failure.js';
import { createStoreFile, inspect, lockFolder, storeFile } from './sqlite-file.js';

/** Messages of a running store reach status pages, so they name no path. */
const PLACE = 'the store';
const LARGEST_IDLE_WAL = 16 * 2 ** 20;

interface KeyvConnection extends Connection {
  readonly keyv: Keyv<string>;
}

export async function openSqliteStore(dir: string): Promise<Store> {
  const file = storeFile(dir);
  const opened: (() => Promise<void>)[] = [];
  const closeAll = async (): Promise<void> => {
    for (const close of opened.splice(0).reverse()) await close();
  };
  try {
    opened.push(await lockFolder(dir));
    if (!(await inspect(file))) await createStoreFile(file, [NEW_STORE]);
    const writer = await connectKeyv(file);
    opened.push(writer.close);
    await writer.query('PRAGMA journal_mode = WAL');
    await writer.query('PRAGMA synchronous = NORMAL');
    await writer.query(`PRAGMA journal_size_limit = ${LARGEST_IDLE_WAL}`);
    const reader = await connectKeyv(file);
    opened.push(reader.close);
    return new SqliteStore(reader, writer, closeAll);
  } catch (error) {
    await closeAll();
    throw sqliteFailure(error, `the file ${file}`);
  }
}

async function connectKeyv(file: string): Promise<KeyvConnection> {
  const uri = `sqlite://${file}`;
  const adapter = new KeyvSqlite({ uri, table: TABLE, busyTimeout: BUSY_TIMEOUT });
  const keyv = textKeyv(adapter);
  await adapter.query('SELECT 1');
  return {
    keyv,
    query: (sql, parameters = []) => adapter.query(sql, parameters),
    close: () => keyv.disconnect(),
  };
}

/** The adapter's own getMany is quadratic. */
async function valuesAt(
  connection: Connection,
  keys: readonly string[],
): Promise<(string | undefined)[]> {
  if (keys.length === 0) return [];
  const sql = `SELECT * FROM ${TABLE} WHERE key IN (SELECT value FROM json_each(?))`;
  return valuesInOrder(keys, await connection.query<Row>(sql, [JSON.stringify(keys)]));
}

/** Reads have a connection of their own, so they never wait for a crawl's writes. */
class SqliteStore implements Store {
  readonly shared = false;
  readonly #reader: KeyvConnection;
  readonly #writer: KeyvConnection;
  readonly #closeAll: () => Promise<void>;
  readonly #inTurn = pLimit(1);
  readonly #watchers = new Watchers();
  readonly #locked = new Set<string>();
  readonly #running = new Set<Promise<unknown>>();
  #closed: Promise<void> | undefined;
  #damaged = false;

  constructor(reader: KeyvConnection, writer: KeyvConnection, closeAll: () => Promise<void>) {
    this.#reader = reader;
    this.#writer = writer;
    this.#closeAll = closeAll;
  }

  get available(): boolean {
    return !this.#closed;
  }

  get(key: string): Promise<string | undefined> {
    return this.#run(() => this.#reader.keyv.get(key));
  }

  getMany(keys: readonly string[]): Promise<(string | undefined)[]> {
    return this.#run(() => valuesAt(this.#reader, keys));
  }

  async keys(prefix: string): Promise<string[]> {
    // One JSON text, because making an object for each of 100,000 rows would block the thread.
    const sql = `SELECT json_group_array(key) AS keys
      FROM (SELECT key FROM ${TABLE} WHERE key >= ? AND key < ? ORDER BY key)`;
    const [row] = await this.#run(() =>
      this.#reader.query<{ keys: string }>(sql, [prefix, endOfPrefix(prefix)]),
    );
    return JSON.parse(row?.keys ?? '[]') as string[];
  }

  async scan(prefix: string, after: string, limit: number): Promise<Records> {
    const sql = `SELECT * FROM ${TABLE} WHERE key ${after ? '>' : '>='} ? AND key < ?
      ORDER BY key LIMIT ${limit}`;
    const range = [after || prefix, endOfPrefix(prefix)];
    return recordsOf(await this.#run(() => this.#reader.query<Row>(sql, range)));
  }

  set(records: Records): Promise<void> {
    return this.#write(() => write(this.#writer, records, []));
  }

  delete(keys: readonly string[]): Promise<void> {
    return this.#write(() => write(this.#writer, [], keys));
  }

  claim(key: string, value: string): Promise<string> {
    // No other process writes, and writes take turns, so this is atomic.
    return this.#write(async () => {
      const standing = await this.#writer.keyv.get(key);
      if (standing === undefined) await this.#writer.keyv.set(key, value);
      return standing ?? value;
    });
  }

  async commit(change: Change): Promise<boolean> {
    const expectedKeys = change.expect.map(([key]) => key);
    const isCommitted = await this.#write(async () => {
      const standing = await valuesAt(this.#writer, expectedKeys);
      if (change.expect.some(([, value], at) => value !== standing[at])) return false;
      await write(this.#writer, change.set, change.delete);
      return true;
    });
    if (isCommitted) await this.#watchers.tell(changedKeys(change));
    return isCommitted;
  }

  watch(prefix: string, watcher: Watcher): () => void {
    return this.#watchers.add(prefix, watcher);
  }

  async tryLock(name: string): Promise<Lock | undefined> {
    if (this.#locked.has(name)) return undefined;
    this.#locked.add(name);
    let held = true;
    const whileHeld = async (write: () => Promise<void>): Promise<void> => {
      if (!held) throw new StoreError('the lock was released before this write.');
      await write();
    };
    return {
      lost: new AbortController().signal,
      set: (records) => whileHeld(() => this.set(records)),
      delete: (keys) => whileHeld(() => this.delete(keys)),
      release: async () => {
        if (held) this.#locked.delete(name);
        held = false;
      },
    };
  }

  async announce(): Promise<void> {
    // There are no replicas to tell.
  }

  onAnnouncement(): () => void {
    return () => undefined;
  }

  close(): Promise<void> {
    this.#closed ??= Promise.allSettled(this.#running).then(this.#closeAll);
    return this.#closed;
  }

  #write<T>(work: () => Promise<T>): Promise<T> {
    return this.#run(() =>
      this.#inTurn(() => {
        // Writing to a damaged file could destroy what can still be saved from it.
        if (this.#damaged) throw damagedStore(PLACE);
        return work();
      }),
    );
  }

  async #run<T>(work: () => Promise<T>): Promise<T> {
    if (this.#closed) throw new StoreError('the store is closed.');
    const running = work();
    this.#running.add(running);
    try {
      return await running;
    } catch (error) {
      this.#damaged ||= isDamage(error);
      throw sqliteFailure(error, PLACE);
    } finally {
      this.#running.delete(running);
    }
  }
}
