import type { Library } from '../aggregate/library/library.js';
import { digest } from '../base/hash.js';
import type { Transaction } from '../store/transaction.js';
import { importedState } from './list-state.js';
import { type MatchedList, matchList } from './matched-list.js';
import type { ReadingRow } from './reading-row.js';
import { type ListRecords, type ListState, parseRows, stringifyRows } from './stored-list.js';

/** A stored list in the middle of a change. */
export interface Draft {
  readonly transaction: Transaction;
  readonly records: ListRecords;
  readonly library: Library;
  readonly now: number;
}

/** Stores a change of a list. Undefined if there was nothing to change. */
export type Edit = (draft: Draft) => Promise<{ list: MatchedList; state: ListState } | undefined>;

const isTyped = ({ typedAt }: ReadingRow): boolean => typedAt !== undefined;

export function importing(rows: readonly ReadingRow[]): Edit {
  return async (draft) => {
    const { transaction, records, now } = draft;
    const { old, text, typed } = await read(draft);
    const list = await write(draft, [...typed, ...rows]);
    // The same file twice, as from a double tap, must not cost the list before it.
    const isRepeat = old?.version === list.version;
    if (!isRepeat) transaction.set(records.replacedRows, '', text);
    const before = { arrivals: old?.arrivals ?? [], importedAt: old?.importedAt };
    const state = { ...importedState(list, old, now), replaced: isRepeat ? old.replaced : before };
    transaction.set(records.state, '', state);
    return { list, state };
  };
}

export const undoing: Edit = async (draft) => {
  const { transaction, records, now } = draft;
  const { old, typed } = await read(draft);
  if (!old?.replaced) return undefined;
  const { rows } = await parseRows(await transaction.get(records.replacedRows, ''));
  const list = await write(draft, [...typed, ...rows.filter((row) => !isTyped(row))]);
  // With its old date, the list's statuses give way again to what was read since.
  const { arrivals, importedAt = now } = old.replaced;
  const state = { ...importedState(list, { ...old, arrivals }, now), importedAt };
  transaction.set(records.replacedRows, '', undefined);
  transaction.set(records.state, '', state);
  return { list, state };
};

/** Changes the typed rows, and leaves those of the file as they are. */
export function retyping(change: (typed: readonly ReadingRow[]) => readonly ReadingRow[]): Edit {
  return async (draft) => {
    const { old, rows, typed } = await read(draft);
    const list = await write(draft, [...change(typed), ...rows.filter((row) => !isTyped(row))]);
    const state = old ? { ...old, version: list.version } : importedState(list, old, draft.now);
    draft.transaction.set(draft.records.state, '', state);
    return { list, state };
  };
}

async function read({ transaction, records }: Draft) {
  const old = await transaction.get(records.state, '');
  const text = (await transaction.get(records.rows, '')) ?? '';
  const { rows } = await parseRows(text);
  return { old, text, rows, typed: rows.filter(isTyped) };
}

async function write(draft: Draft, rows: readonly ReadingRow[]): Promise<MatchedList> {
  const text = await stringifyRows(rows);
  draft.transaction.set(draft.records.rows, '', text);
  return matchList({ version: digest(text), rows }, draft.library);
}
