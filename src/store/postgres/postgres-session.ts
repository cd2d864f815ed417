import { setMaxListeners } from 'node:events';
import pLimit from 'p-limit';
import pg from 'pg';
import { SECOND } from '../../base/clock.js';
import { FORMAT_KEY, TABLE } from '../format.js';
import { type Lock, StoreError } from '../store.js';
import { postgresFailure } from './postgres-failure.js';
import { COMMITS_CHANNEL, deleteStatement, RECORDS, upsertStatement } from './postgres-table.js';

/** A database that is silent for so long counts as away. */
const SILENCE = 5 * SECOND;
/** A large write may rightly take longer. */
const WRITE_TIMEOUT = 30 * SECOND;

const LOCK_ID = `hashtextextended('${TABLE} lock ' || $1, 0)`;

/** The server ends a session whose replica has frozen or been cut off, which frees its locks. */
const LIVENESS = `SELECT set_config(name, wanted, false) FROM pg_settings JOIN (VALUES
  ('idle_session_timeout', '60s'), ('tcp_keepalives_idle', '30'), ('tcp_keepalives_interval', '10'),
  ('tcp_keepalives_count', '3')) AS settings (name, wanted) USING (name)`;

export type Hear = (channel: string, payload: string) => void;

/**
 * The one connection that holds a replica's advisory locks and hears announcements. Writes under a
 * lock go through it too, so the database itself refuses them once the lock is gone.
 */
export class PostgresSession {
  readonly #client: pg.Client;
  readonly #ended = new AbortController();
  readonly #inTurn = pLimit(1);
  /** PostgreSQL would grant a session the same lock twice. */
  readonly #locked = new Set<string>();

  static async open(client: pg.Client, hear: Hear): Promise<PostgresSession> {
    const session = new PostgresSession(client);
    try {
      await session.#query(LIVENESS);
      const [own] = await session.#query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
      client.on('notification', ({ processId, channel, payload = '' }) => {
        if (processId !== own?.pid) hear(channel, payload);
      });
      await session.#query(`LISTEN ${TABLE}; LISTEN ${COMMITS_CHANNEL}`);
      return session;
    } catch (error) {
      await session.end();
      throw error;
    }
  }

  private constructor(client: pg.Client) {
    this.#client = client;
    setMaxListeners(0, this.#ended.signal);
    client.on('error', () => void this.end());
    client.on('end', () => this.#abort());
  }

  /** Its reason is a `StoreError`. */
  get ended(): AbortSignal {
    return this.#ended.signal;
  }

  /** Fails too if the table was dropped or emptied, which takes a new set-up. */
  async ping(): Promise<void> {
    const rows = await this.#query(`SELECT 1 FROM ${RECORDS} WHERE key = $1`, [FORMAT_KEY]);
    if (rows.length === 0) throw new StoreError('the database was emptied.');
  }

  async announce(topic: string): Promise<void> {
    await this.#query('SELECT pg_notify($1, $2)', [TABLE, topic]);
  }

  async tryLock(name: string): Promise<Lock | undefined> {
    if (this.#locked.has(name)) return undefined;
    this.#locked.add(name);
    let granted = false;
    try {
      const sql = `SELECT 1 WHERE pg_try_advisory_lock(${LOCK_ID})`;
      granted = (await this.#query(sql, [name])).length > 0;
      return granted ? this.#lock(name) : undefined;
    } finally {
      if (!granted) this.#locked.delete(name);
    }
  }

  async end(): Promise<void> {
    this.#abort();
    await this.#client.end();
  }

  #abort(): void {
    this.#ended.abort(new StoreError('the connection to the database was lost.'));
  }

  #lock(name: string): Lock {
    const lost = new AbortController();
    const lose = (): void => lost.abort(this.ended.reason);
    if (this.ended.aborted) lose();
    this.ended.addEventListener('abort', lose);
    let held = true;
    const whileHeld = async (sql: string, values: unknown[]): Promise<void> => {
      if (!held) throw new StoreError('the lock was released before this write.');
      await this.#query(sql, values, WRITE_TIMEOUT);
    };
    return {
      lost: lost.signal,
      set: (records) => whileHeld(...upsertStatement(records)),
      delete: (keys) => whileHeld(...deleteStatement(keys)),
      release: async () => {
        if (!held) return;
        held = false;
        this.ended.removeEventListener('abort', lose);
        // Ending the session is the other way to let go.
        await this.#query(`SELECT pg_advisory_unlock(${LOCK_ID})`, [name]).catch(() => this.end());
        this.#locked.delete(name);
      },
    };
  }

  #query<T extends pg.QueryResultRow>(
    text: string,
    values?: unknown[],
    timeout = SILENCE,
  ): Promise<T[]> {
    const query = { text, values, query_timeout: timeout };
    return this.#inTurn(async () => {
      this.ended.throwIfAborted();
      try {
        return (await this.#client.query<T>(query)).rows;
      } catch (error) {
        // Without an answer, there is no knowing which locks are held.
        if (!(error instanceof pg.DatabaseError)) void this.end();
        throw postgresFailure(error);
      }
    });
  }
}
