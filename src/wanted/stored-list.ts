import { digest } from '../base/hash.js';
import { inSlices } from '../base/slicing/in-slices.js';
import { readJson, type Store } from '../store/store.js';
import type { ReadingRow } from './reading-row.js';

/** Part of the store format, and described in docs/reading-list.md. */
export interface ListState {
  /** Of the rows. */
  readonly version: string;
  readonly importedAt: number;
  /** Whether the library was empty or not yet loaded at the import. */
  readonly unmatched: boolean;
  /** The wanted rows that have ever been available, earliest first. */
  readonly arrivals: readonly (readonly [row: string, since: number])[];
  /** The `MATCHING_RULES` that `arrivals` were last brought up to. Absent for the first ones. */
  readonly rules?: number;
  /** How many messages the webhook was ever due. */
  readonly messages: number;
}

/** The owner's list is `wanted`, as it was before there were other readers. */
export type ListName = 'wanted' | `wanted:of:${string}`;

export function readState(store: Store, list: ListName): Promise<ListState | undefined> {
  return readJson<ListState>(store, `${list}:state`);
}

export function stateRecord(list: ListName, state: ListState): [string, string] {
  return [`${list}:state`, JSON.stringify(state)];
}

export async function readRows(
  store: Store,
  list: ListName,
): Promise<{ version: string; rows: ReadingRow[] }> {
  const text = (await store.get(`${list}:rows`)) ?? '';
  const lines = text ? text.split('\n') : [];
  const rows: ReadingRow[] = [];
  await inSlices(lines.length, (at) => rows.push(JSON.parse(lines[at] ?? '') as ReadingRow));
  return { version: digest(text), rows };
}

export async function rowsRecord(
  list: ListName,
  rows: readonly ReadingRow[],
): Promise<{ version: string; record: [string, string] }> {
  const lines: string[] = [];
  await inSlices(rows.length, (at) => lines.push(JSON.stringify(rows[at])));
  const text = lines.join('\n');
  return { version: digest(text), record: [`${list}:rows`, text] };
}
