import pg from 'pg';
import { checkFormat, type FormatRow, formatQuery, TABLE } from '../format.js';
import { type Change, changedKeys, type Records, StoreError } from '../store.js';

export type Statement = readonly [sql: string, values: unknown[]];

/** Where keyv's adapter looks for it, whatever the user's search path is. */
export const RECORDS = `public.${TABLE}`;

export async function hasTable(client: pg.Client): Promise<boolean> {
  const { rows } = await client.query('SELECT 1 WHERE to_regclass($1) IS NOT NULL', [RECORDS]);
  return rows.length > 0;
}

/**
 * Begins a transaction in which the table exists, and which others who do the same wait for.
 * Keys sort by bytes, so that a prefix is a range of the index.
 */
export async function beginSetUp(client: pg.Client): Promise<void> {
  await requireUnicode(client);
  await client.query('BEGIN');
  await client.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [`${TABLE} set-up`]);
  if (await hasTable(client)) return;
  await client.query(`CREATE TABLE ${RECORDS} (key text COLLATE "C" PRIMARY KEY, value text)`);
}

/** SQL_ASCII converts nothing, so it holds any text too. */
async function requireUnicode(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ server_encoding: string }>('SHOW server_encoding');
  const encoding = rows[0]?.server_encoding;
  if (encoding === 'UTF8' || encoding === 'SQL_ASCII') return;
  throw new StoreError(
    `the database's encoding is ${encoding}, which can't hold every title. Make one with: createdb -E UTF8 -T template0 NAME`,
  );
}

/** Whether the table holds anything. It throws unless that is ours. */
export async function inspectTable(client: pg.Client): Promise<boolean> {
  return checkFormat((await client.query<FormatRow>(formatQuery(RECORDS))).rows, 'the database');
}

export function upsertStatement(records: Records): Statement {
  return writeStatement(records, 'UPDATE SET value = excluded.value');
}

/** Leaves the keys that have a value as they are. */
export function insertStatement(records: Records): Statement {
  return writeStatement(records, 'NOTHING');
}

function writeStatement(records: Records, onConflict: string): Statement {
  // A statement may touch a row only once, and a fixed order keeps two of them from deadlocking.
  const rows = [...new Map(records)].sort(([a], [b]) => (a < b ? -1 : 1));
  return [
    `INSERT INTO ${RECORDS} (key, value) SELECT * FROM unnest($1::text[], $2::text[])
     ON CONFLICT (key) DO ${onConflict}`,
    [rows.map(([key]) => key), rows.map(([, value]) => value)],
  ];
}

export function deleteStatement(keys: readonly string[]): Statement {
  return [`DELETE FROM ${RECORDS} WHERE key = ANY($1)`, [keys]];
}

/** Each notification on it is the id of the replica that committed, then a changed key. */
export const COMMITS_CHANNEL = `${TABLE}_commits`;

/**
 * Gives a row if the change was committed. The values are literals, because only so do both
 * statements travel as one message, and a replica that freezes can't be left holding the lock.
 */
export function commitScript(change: Change, replica: string): string {
  const texts = (values: readonly (string | undefined)[]): string =>
    `ARRAY[${values.map((text) => (text === undefined ? 'NULL' : pg.escapeLiteral(text)))}]::text[]`;
  const table = (pairs: Change['expect']): string =>
    `unnest(${texts(pairs.map(([key]) => key))}, ${texts(pairs.map(([, value]) => value))})`;
  return `SELECT pg_advisory_xact_lock(hashtextextended('${TABLE} commit', 0));
    WITH unchanged AS (
      SELECT WHERE NOT EXISTS (
        SELECT FROM ${table(change.expect)} AS expected (key, value)
        LEFT JOIN ${RECORDS} AS record USING (key)
        WHERE record.value IS DISTINCT FROM expected.value)
    ), written AS (
      INSERT INTO ${RECORDS} (key, value) SELECT * FROM ${table(change.set)}, unchanged
      ON CONFLICT (key) DO UPDATE SET value = excluded.value
    ), deleted AS (
      DELETE FROM ${RECORDS} USING unchanged WHERE key = ANY(${texts(change.delete)})
    )
    SELECT (SELECT count(pg_notify('${COMMITS_CHANNEL}', '${replica}' || key))
      FROM unnest(${texts(changedKeys(change))}) AS key) FROM unchanged`;
}
