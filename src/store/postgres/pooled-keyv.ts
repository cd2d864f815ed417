import { KeyvPostgres } from '@keyv/postgres';
import pg from 'pg';
import { TABLE } from '../format.js';

const CONNECTIONS = 8;

type Query = (sql: string, values?: unknown[]) => Promise<pg.QueryResultRow[]>;

/**
 * Keyv's adapter on a pool of its own. Left alone it shares one pool across the process, and
 * doesn't listen for that pool's errors, so a restart of the database would crash us.
 */
export function pooledKeyv(settings: pg.ClientConfig): KeyvPostgres {
  const pool = new pg.Pool({ ...settings, max: CONNECTIONS });
  // An idle connection has broken. The pool drops it, and the session notices the outage.
  pool.on('error', () => undefined);

  class PooledAdapter extends KeyvPostgres {
    override async connect(): Promise<Query> {
      // Several statements give a result each, and the last is the answer.
      return async (sql, values) => [await pool.query(sql, values)].flat().at(-1)?.rows ?? [];
    }

    override disconnect(): Promise<void> {
      return pool.end();
    }
  }
  return new PooledAdapter({ table: TABLE });
}
