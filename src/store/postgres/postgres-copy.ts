import type pg from 'pg';
import { notEmpty, nothingToCopy } from '../format.js';
import { type Row, scanRecords } from '../rows.js';
import type { Records } from '../store.js';
import { reach } from './postgres-client.js';
import { postgresFailure } from './postgres-failure.js';
import { beginSetUp, hasTable, inspectTable, RECORDS, upsertStatement } from './postgres-table.js';

/** The store as it was at one moment, even while replicas write to it. */
export async function* readPostgres(url: string, start = ''): AsyncGenerator<Records> {
  let client: pg.Client | undefined;
  try {
    ({ client } = await reach(url));
    yield* readTable(client, start);
  } catch (error) {
    throw postgresFailure(error);
  } finally {
    await client?.end();
  }
}

async function* readTable(client: pg.Client, start: string): AsyncGenerator<Records> {
  await client.query('BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY');
  const used = (await hasTable(client)) && (await inspectTable(client));
  if (!used) throw nothingToCopy('the database');
  const sql = `SELECT * FROM ${RECORDS} WHERE key > $1 ORDER BY key LIMIT $2`;
  yield* scanRecords(
    async (after, limit) => (await client.query<Row>(sql, [after, limit])).rows,
    start,
  );
}

/** One transaction, which a replica that starts meanwhile waits for. */
export async function writePostgres(url: string, batches: AsyncIterable<Records>): Promise<void> {
  let client: pg.Client | undefined;
  try {
    ({ client } = await reach(url));
    await beginSetUp(client);
    if (await inspectTable(client)) throw notEmpty('the database');
    for await (const batch of batches) await client.query(...upsertStatement(batch));
    await client.query('COMMIT');
  } catch (error) {
    throw postgresFailure(error);
  } finally {
    await client?.end();
  }
}
