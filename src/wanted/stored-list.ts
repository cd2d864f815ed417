import { digest } from '../base/hash.js';
import { inSlices } from '../base/slicing/in-slices.js';
import { Collection, TEXT } from '../store/collection.js';
import type { Store } from '../store/store.js';
import type { ReadingRow } from './reading-row.js';

/** Part of the store format, so every later release must read it. */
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
  /** Of the list that the last import replaced, until that is undone. */
  readonly replaced?: Pick<ListState, 'arrivals'> & { readonly importedAt?: number };
}

/** The owner's list is `wanted`, as it was before there were other readers. */
export type ListName = 'wanted' | `wanted:of:${string}`;

/** The records below a list's name. Its rows, and those before the last import, are lines of JSON. */
export interface ListRecords {
  readonly state: Collection<ListState>;
  readonly rows: Collection<string>;
  readonly replacedRows: Collection<string>;
}

export function listRecords(store: Store, list: ListName): ListRecords {
  return {
    state: new Collection(store, `${list}:state`),
    rows: new Collection(store, `${list}:rows`, TEXT),
    replacedRows: new Collection(store, `${list}:replaced`, TEXT),
  };
}

export async function parseRows(text = ''): Promise<{ version: string; rows: ReadingRow[] }> {
  const lines = text ? text.split('\n') : [];
  const rows: ReadingRow[] = [];
  await inSlices(lines.length, (at) => rows.push(JSON.parse(lines[at] ?? '') as ReadingRow));
  return { version: digest(text), rows };
}

export async function stringifyRows(rows: readonly ReadingRow[]): Promise<string> {
  const lines: string[] = [];
  await inSlices(rows.length, (at) => lines.push(JSON.stringify(rows[at])));
  return lines.join('\n');
}
