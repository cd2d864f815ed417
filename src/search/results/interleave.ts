import { bisect } from '../../base/typed-lists/id-sets.js';

/** The item at a position of one of several sorted lists. */
export interface Cursor {
  readonly list: number;
  readonly at: number;
}

/**
 * A stretch of the order that sorted lists of these lengths have together. It bisects to `offset`,
 * so a late page costs what the first does. `compare` only gets items of different lists.
 */
export function interleave(
  lengths: readonly number[],
  compare: (a: Cursor, b: Cursor) => number,
  offset: number,
  limit: number,
): Cursor[] {
  const precedes = (a: Cursor, b: Cursor): boolean => (compare(a, b) || a.list - b.list) < 0;
  const rankOf = (item: Cursor): number =>
    lengths.reduce((rank, length, list) => {
      if (list === item.list) return rank + item.at;
      return rank + bisect(0, length, (at) => precedes(item, { list, at }));
    }, 0);
  const next = lengths.map((length, list) =>
    bisect(0, Math.min(length, offset), (at) => rankOf({ list, at }) >= offset),
  );

  const page: Cursor[] = [];
  while (page.length < limit) {
    let first: Cursor | undefined;
    for (const [list, at] of next.entries()) {
      if (at === lengths[list]) continue;
      if (!first || precedes({ list, at }, first)) first = { list, at };
    }
    if (!first) break;
    page.push(first);
    next[first.list] = first.at + 1;
  }
  return page;
}
