import { RequestError } from '../base/request-error.js';

export interface Window {
  readonly offset: number;
  readonly limit: number;
}

/** What a window showed of a list whose end may not be known yet. */
export interface Page<T> extends Window {
  readonly items: readonly T[];
  readonly total?: number;
}

export const LARGEST_LIMIT = 500;

/** As in the Go project, a limit of 0 stands for the default. */
export function readWindow(query: URLSearchParams, defaultLimit: number): Window {
  const limit = readCount(query, 'limit');
  return {
    offset: readCount(query, 'offset') ?? 0,
    limit: limit ? Math.min(limit, LARGEST_LIMIT) : defaultLimit,
  };
}

export function readCount(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name)?.trim();
  if (!text) return undefined;
  if (!/^\d+$/.test(text)) {
    throw new RequestError(400, `The parameter "${name}" must be a whole number, 0 or more.`);
  }
  return Math.min(Number(text), 2 ** 31);
}

export function pageOf<T>(list: readonly T[], window: Window): Page<T> {
  const items = list.slice(window.offset, window.offset + window.limit);
  return { ...window, items, total: list.length };
}

/** The offsets of the pages around this one, by link relation. */
export function neighbours({ offset, limit, items, total }: Page<unknown>): [string, number][] {
  // A page falls short of its limit when a later upstream page was late, so count its items.
  const end = offset + items.length;
  const hasNext = items.length > 0 && (total === undefined || end < total);
  if (offset === 0 && !hasNext) return [];
  const offsets = {
    first: 0,
    previous: offset > 0 ? Math.max(Math.min(offset, total ?? offset) - limit, 0) : undefined,
    next: hasNext ? end : undefined,
    last: total ? Math.floor((total - 1) / limit) * limit : undefined,
  };
  return Object.entries(offsets).flatMap(([rel, at]) => (at === undefined ? [] : [[rel, at]]));
}
