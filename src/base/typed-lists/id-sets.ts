import { countsToStarts, increment } from './int-lists.js';

/** Book ids, ascending. */
export type IdSet = Int32Array;

/** The first place from `low` up to `high` where `reached` holds, given that it holds from there on. */
export function bisect(low: number, high: number, reached: (at: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (reached(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The first place at or after `from` that holds `id` or more. Quick when that is near. */
export function seek(ids: ArrayLike<number>, id: number, from: number): number {
  let low = from;
  let high = from;
  for (let step = 1; high < ids.length && (ids[high] ?? 0) < id; step *= 2) {
    low = high + 1;
    high = Math.min(high + step, ids.length);
  }
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((ids[middle] ?? 0) < id) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function has(ids: IdSet, id: number): boolean {
  // An id stands at its own place or before it, and where few are missing not far before.
  const last = Math.min(id, ids.length - 1);
  const first = Math.max(last - ((ids[last] ?? 0) - id), 0);
  return ids[seek(ids, id, first)] === id;
}

export function keep(ids: Int32Array, wanted: (id: number, at: number) => boolean): Int32Array {
  const kept = new Int32Array(ids.length);
  let count = 0;
  for (let at = 0; at < ids.length; at++) {
    const id = ids[at] ?? 0;
    if (wanted(id, at)) kept[count++] = id;
  }
  return shortened(kept, count);
}

/** A view would move a small array off the heap, which takes longer than a copy. */
export function shortened<T extends Int32Array | Float32Array>(array: T, length: number): T {
  return (length === array.length ? array : array.slice(0, length)) as T;
}

/** Those of `ids` that are in any of the ascending lists. */
export function inAny(ids: IdSet, lists: readonly ArrayLike<number>[]): IdSet {
  const found = new Uint8Array(ids.length);
  for (const list of lists) markShared(ids, list, found);
  return keep(ids, (_, at) => found[at] === 1);
}

function markShared(ids: IdSet, list: ArrayLike<number>, found: Uint8Array): void {
  for (let at = 0, place = 0; at < ids.length && place < list.length; ) {
    const id = ids[at] ?? 0;
    const listed = list[place] ?? 0;
    if (id < listed) at = seek(ids, listed, at + 1);
    else if (listed < id) place = seek(list, id, place + 1);
    else found[at++] = 1;
  }
}

/** Of ascending lists of ids below `size`. */
export function union(lists: readonly ArrayLike<number>[], size: number): IdSet {
  const filled = lists.filter((list) => list.length > 0);
  if (filled.length <= 1) return new Int32Array(filled[0] ?? []);
  const ids = new Int32Array(filled.reduce((sum, list) => sum + list.length, 0));
  let end = 0;
  for (const list of filled) {
    ids.set(list, end);
    end += list.length;
  }
  if (ids.length > size / 32) return distinctByMarking(ids, size);
  ids.sort();
  return keep(ids, (id, at) => at === 0 || id !== ids[at - 1]);
}

function distinctByMarking(ids: Int32Array, size: number): IdSet {
  const present = new Uint8Array(size);
  for (let at = 0; at < ids.length; at++) present[ids[at] ?? 0] = 1;
  let count = 0;
  for (let id = 0; id < size; id++) if (present[id]) ids[count++] = id;
  return ids.subarray(0, count);
}

export function upTo(count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let at = 0; at < count; at++) numbers[at] = at;
  return numbers;
}

/** `values[position]` for each of the positions. */
export function gather(values: Int32Array, positions: Int32Array): Int32Array {
  const gathered = new Int32Array(positions.length);
  for (let at = 0; at < positions.length; at++) gathered[at] = values[positions[at] ?? 0] ?? 0;
  return gathered;
}

/** Reorders positions by their keys, taken as unsigned. Equal ones keep their order. */
export function radixSorted(positions: Int32Array, keys: Int32Array): Int32Array {
  if (positions.length <= 1) return positions;
  // A few positions don't repay a large table of counts.
  const bits = Math.min(Math.max(32 - Math.clz32(positions.length), 4), 11);
  const mask = (1 << bits) - 1;
  let differing = 0;
  for (let at = 1; at < keys.length; at++) differing |= (keys[at] ?? 0) ^ (keys[0] ?? 0);

  let sorted = positions;
  for (let shift = 0; shift < 32; shift += bits) {
    if ((differing >>> shift) & mask) sorted = sortedByDigit(sorted, keys, shift, mask);
  }
  return sorted;
}

function sortedByDigit(
  positions: Int32Array,
  keys: Int32Array,
  shift: number,
  mask: number,
): Int32Array {
  const next = new Int32Array(mask + 1);
  for (let at = 0; at < keys.length; at++) increment(next, ((keys[at] ?? 0) >>> shift) & mask);
  countsToStarts(next);
  const sorted = new Int32Array(positions.length);
  for (let at = 0; at < positions.length; at++) {
    const position = positions[at] ?? 0;
    sorted[increment(next, ((keys[position] ?? 0) >>> shift) & mask)] = position;
  }
  return sorted;
}
