import type { Records } from './store.js';

export interface Row {
  readonly key: string;
  readonly value: string;
}

export function valuesInOrder(
  keys: readonly string[],
  rows: readonly Row[],
): (string | undefined)[] {
  const values = new Map(rows.map(({ key, value }) => [key, value]));
  return keys.map((key) => values.get(key));
}

export function recordsOf(rows: readonly Row[]): Records {
  return rows.map(({ key, value }) => [key, value]);
}

/** For a copy: few enough that large records don't fill the memory. */
const ROWS_PER_BATCH = 100;

/** Every record in the order of keys. `select` gives rows whose keys follow the one given. */
export async function* scanRecords(
  select: (after: string, limit: number) => Promise<Row[]>,
  after = '',
): AsyncGenerator<Records> {
  let rows = await select(after, ROWS_PER_BATCH);
  for (let last = rows.at(-1); last; last = rows.at(-1)) {
    yield recordsOf(rows);
    rows = await select(last.key, ROWS_PER_BATCH);
  }
}

/** In byte order, this follows every key that starts with the prefix. */
export function endOfPrefix(prefix: string): string {
  return `${prefix}\u{10FFFF}`;
}
