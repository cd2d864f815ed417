import type { KeyvPostgres } from '@keyv/postgres';
import type { Keyv } from 'keyv';
import type pg from 'pg';
import { untilAborted } from '../../base/abort.js';
import { SECOND, sleep, within } from '../../base/clock.js';
import { NEW_STORE } from '../format.js';
import { endOfPrefix, type Row, recordsOf } from '../rows.js';
import type { StoreContext } from '../store.js';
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
import { Audience } from './audience.js';
import { pooledKeyv } from './pooled-keyv.js';
import { reach } from './postgres-client.js';
import { postgresFailure } from './postgres-failure.js';
import { PostgresSession } from './postgres-session.js';
import {
  beginSetUp,
  commitScript,
  deleteStatement,
  insertStatement,
  inspectTable,
  RECORDS,
  upsertStatement,
} from './postgres-table.js';

const HEARTBEAT = 2 * SECOND;
const CLOSING_TIME = 5 * SECOND;
const RECONNECT_DELAY = SECOND;

export async function openPostgresStore(url: string, context: StoreContext): Promise<Store> {
  const audience = new Audience();
  const connect: Connect = async (claimed) => {
    const { client, settings } = await reach(url);
    await setUp(client, claimed).catch(async (error: unknown) => {
      await client.end();
      throw error;
    });
    const session = await PostgresSession.open(client, audience.hear);
    const adapter = pooledKeyv(settings);
    return { session, adapter, keyv: textKeyv(adapter) };
  };
  try {
    return new PostgresStore(await connect(), connect, audience, context);
  } catch (error) {
    throw postgresFailure(error);
  }
}

/** `claimed` is absent at the start. Later it has what this replica relies on, such as the secret. */
type Connect = (claimed?: Records) => Promise<Link>;

/** A database may come back from an outage empty, so this precedes every connection. */
async function setUp(client: pg.Client, claimed?: Records): Promise<void> {
  await beginSetUp(client);
  if (claimed) await client.query(...insertStatement([...NEW_STORE, ...claimed]));
  if (!(await inspectTable(client))) await client.query(...insertStatement(NEW_STORE));
  await client.query('COMMIT');
}

/** All connections to the database. After an outage none of them is trusted again. */
interface Link {
  readonly session: PostgresSession;
  readonly adapter: KeyvPostgres;
  readonly keyv: Keyv<string>;
}

function disconnect({ session, keyv }: Link): Promise<unknown> {
  return Promise.allSettled([session.end(), keyv.disconnect()]);
}

/** While its session is down every call fails at once, and it keeps trying to reconnect. */
class PostgresStore implements Store {
  readonly shared = true;
  readonly #connect: Connect;
  readonly #audience: Audience;
  readonly #context: StoreContext;
  readonly #claimed = new Map<string, string>();
  readonly #closing = new AbortController();
  readonly #running = new Set<Promise<unknown>>();
  readonly #watching: Promise<void>;
  #link: Link;

  constructor(link: Link, connect: Connect, audience: Audience, context: StoreContext) {
    this.#link = link;
    this.#connect = connect;
    this.#audience = audience;
    this.#context = context;
    this.#watching = this.#watch();
  }

  get available(): boolean {
    return !this.#link.session.ended.aborted;
  }

  get(key: string): Promise<string | undefined> {
    return this.#run(({ keyv }) => keyv.get(key));
  }

  getMany(keys: readonly string[]): Promise<(string | undefined)[]> {
    return this.#run(({ keyv }) => keyv.getMany([...keys]));
  }

  async set(records: Records): Promise<void> {
    await this.#query(...upsertStatement(records));
  }

  async delete(keys: readonly string[]): Promise<void> {
    await this.#query(...deleteStatement(keys));
  }

  async keys(prefix: string): Promise<string[]> {
    const sql = `SELECT key FROM ${RECORDS} WHERE key >= $1 AND key < $2 ORDER BY key`;
    return (await this.#query(sql, [prefix, endOfPrefix(prefix)])).map(({ key }) => key);
  }

  async scan(prefix: string, after: string, limit: number): Promise<Records> {
    const sql = `SELECT * FROM ${RECORDS} WHERE key >= $1 AND key > $2 AND key < $3
      ORDER BY key LIMIT $4`;
    return recordsOf(await this.#query(sql, [prefix, after, endOfPrefix(prefix), limit]));
  }

  async claim(key: string, value: string): Promise<string> {
    const sql = `INSERT INTO ${RECORDS} AS record (key, value) VALUES ($1, $2)
      ON CONFLICT (key) DO UPDATE SET value = record.value RETURNING *`;
    const standing = (await this.#query(sql, [key, value]))[0]?.value ?? value;
    this.#claimed.set(key, standing);
    return standing;
  }

  async commit(change: Change): Promise<boolean> {
    const rows = await this.#query(commitScript(change, this.#audience.replica));
    if (rows.length > 0) await this.#audience.watchers.tell(changedKeys(change));
    return rows.length > 0;
  }

  watch(prefix: string, watcher: Watcher): () => void {
    return this.#audience.watchers.add(prefix, watcher);
  }

  tryLock(name: string): Promise<Lock | undefined> {
    return this.#run(({ session }) => session.tryLock(name));
  }

  async announce(topic: string): Promise<void> {
    // The others' periodic check makes up for one that is lost.
    await this.#run(({ session }) => session.announce(topic)).catch(() => undefined);
  }

  onAnnouncement(listener: (topic: string) => void): () => void {
    this.#audience.listeners.add(listener);
    return () => void this.#audience.listeners.delete(listener);
  }

  close(): Promise<void> {
    this.#closing.abort();
    return this.#watching;
  }

  #query(sql: string, values?: unknown[]): Promise<Row[]> {
    return this.#run(({ adapter }) => adapter.query(sql, values));
  }

  async #run<T>(work: (link: Link) => Promise<T>): Promise<T> {
    if (this.#closing.signal.aborted) throw new StoreError('the store is closed.');
    if (!this.available) throw new StoreError("the database can't be reached at the moment.");
    const running = untilAborted(work(this.#link), this.#link.session.ended);
    this.#running.add(running);
    try {
      return await running;
    } catch (error) {
      throw postgresFailure(error);
    } finally {
      this.#running.delete(running);
    }
  }

  async #watch(): Promise<void> {
    const { clock, logger } = this.#context;
    for (let link: Link | undefined = this.#link; link; link = await this.#reconnect()) {
      if (link !== this.#link) {
        logger.info('The database is back.');
        this.#link = link;
        void this.#audience.watchers.tell(undefined);
      }
      await this.#whileAlive(link.session);
      if (this.#closing.signal.aborted) {
        await within(clock, CLOSING_TIME, Promise.allSettled(this.#running));
        await within(clock, CLOSING_TIME, disconnect(link));
      } else {
        logger.error("The database can't be reached. Serving what is in memory until it is back.");
        // These connections may never answer again.
        void disconnect(link);
      }
    }
  }

  async #whileAlive(session: PostgresSession): Promise<void> {
    const over = AbortSignal.any([this.#closing.signal, session.ended]);
    try {
      for (;;) {
        await sleep(this.#context.clock, HEARTBEAT, over);
        await session.ping();
      }
    } catch {
      // After a ping that failed, the session itself may still be sound.
      if (!this.#closing.signal.aborted) void session.end().catch(() => undefined);
    }
  }

  async #reconnect(): Promise<Link | undefined> {
    const { clock, logger } = this.#context;
    const { signal } = this.#closing;
    while (!signal.aborted) {
      try {
        return await this.#connect([...this.#claimed]);
      } catch (error) {
        logger.debug(`Reconnecting failed: ${postgresFailure(error).message}`);
        await sleep(clock, RECONNECT_DELAY, signal).catch(() => undefined);
      }
    }
    return undefined;
  }
}
