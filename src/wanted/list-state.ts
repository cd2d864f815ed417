import { MATCHING_RULES, type MatchedList, newcomers } from './matched-list.js';
import type { ListState } from './stored-list.js';

/** The state of a list that takes the place of `old`. Rows that both have keep their arrival. */
export function importedState(
  list: MatchedList,
  old: ListState | undefined,
  now: number,
): ListState {
  const unmatched = list.library.size === 0;
  const kept = old?.arrivals.filter(([row]) => unmatched || list.found.has(row)) ?? [];
  return {
    version: list.version,
    importedAt: now,
    unmatched,
    arrivals: withNewcomers(list, kept, now),
    rules: unmatched && old ? old.rules : MATCHING_RULES,
    messages: old?.messages ?? 0,
  };
}

/** Of rows that arrive together, the file's first counts as the latest, and so is shown first. */
export function withNewcomers(
  list: MatchedList,
  arrivals: ListState['arrivals'],
  now: number,
): ListState['arrivals'] {
  const rows = newcomers(list, arrivals).reverse();
  return [...arrivals, ...rows.map(([row]) => [row, now] as const)];
}
