import { type Steps, times } from '../slicing/steps.js';

/** Many short lists of integers in two arrays. Row `n` is `items` from `starts[n]` to `starts[n + 1]`. */
export interface IntLists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

export function rowOf({ starts, items }: IntLists, row: number): Int32Array {
  return items.subarray(starts[row], starts[row + 1]);
}

export function lengthOf({ starts }: IntLists, row: number): number {
  return (starts[row + 1] ?? 0) - (starts[row] ?? 0);
}

export function firstOf(lists: IntLists, row: number): number | undefined {
  return lengthOf(lists, row) > 0 ? lists.items[lists.starts[row] ?? 0] : undefined;
}

export function mapRow<T>({ starts, items }: IntLists, row: number, map: (item: number) => T): T[] {
  const mapped: T[] = [];
  const end = starts[row + 1] ?? 0;
  for (let at = starts[row] ?? 0; at < end; at++) mapped.push(map(items[at] ?? 0));
  return mapped;
}

export function rowHas({ starts, items }: IntLists, row: number, item: number): boolean {
  const end = starts[row + 1] ?? 0;
  for (let at = starts[row] ?? 0; at < end; at++) if (items[at] === item) return true;
  return false;
}

/** How often each item from 0 up to `range` occurs in these rows. */
export function tally({ starts, items }: IntLists, rows: Int32Array, range: number): Int32Array {
  const counts = new Int32Array(range);
  for (let n = 0; n < rows.length; n++) {
    const row = rows[n] ?? 0;
    const end = starts[row + 1] ?? 0;
    for (let at = starts[row] ?? 0; at < end; at++) increment(counts, items[at] ?? 0);
  }
  return counts;
}

/** For each item from 0 up to `range`, the rows that hold it, ascending. */
export function* inverted(lists: IntLists, range: number): Steps<IntLists> {
  const rows = lists.starts.length - 1;
  const starts = new Int32Array(range + 1);
  yield* times(rows, (row) => {
    const end = lists.starts[row + 1] ?? 0;
    for (let at = lists.starts[row] ?? 0; at < end; at++) increment(starts, lists.items[at] ?? 0);
  });
  countsToStarts(starts);
  const next = starts.slice();
  const items = new Int32Array(lists.items.length);
  yield* times(rows, (row) => {
    const end = lists.starts[row + 1] ?? 0;
    for (let at = lists.starts[row] ?? 0; at < end; at++) {
      items[increment(next, lists.items[at] ?? 0)] = row;
    }
  });
  return { starts, items };
}

/** `counts[at]++` */
export function increment(counts: Int32Array, at: number): number {
  const before = counts[at] ?? 0;
  counts[at] = before + 1;
  return before;
}

/** Replaces each count by the sum of those before it. */
export function countsToStarts(counts: Int32Array): void {
  for (let at = 0, sum = 0; at < counts.length; at++) {
    const count = counts[at] ?? 0;
    counts[at] = sum;
    sum += count;
  }
}

/** Rows are added in order. The few that change afterwards are kept aside until `finish`. */
export class IntListsBuilder {
  #starts: Int32Array = new Int32Array(16);
  #items: Int32Array = new Int32Array(16);
  #rows = 0;
  readonly #changed = new Map<number, readonly number[]>();

  push(items: readonly number[]): void {
    const start = this.#starts[this.#rows] ?? 0;
    this.#items = withRoom(this.#items, start + items.length);
    for (let at = 0; at < items.length; at++) this.#items[start + at] = items[at] ?? 0;
    this.#starts = withRoom(this.#starts, ++this.#rows + 1);
    this.#starts[this.#rows] = start + items.length;
  }

  get(row: number): readonly number[] {
    return (
      this.#changed.get(row) ?? mapRow({ starts: this.#starts, items: this.#items }, row, Number)
    );
  }

  set(row: number, items: readonly number[]): void {
    this.#changed.set(row, items);
  }

  /** Leaves the builder empty. With `renumbered`, each item is replaced by its entry there. */
  *finish(renumbered?: Int32Array): Steps<IntLists> {
    const added = { starts: this.#starts, items: this.#items };
    const starts = new Int32Array(this.#rows + 1);
    yield* times(this.#rows, (row) => {
      starts[row] = this.#changed.get(row)?.length ?? lengthOf(added, row);
    });
    countsToStarts(starts);
    const items = new Int32Array(starts[this.#rows] ?? 0);
    yield* times(this.#rows, (row) => {
      const changed = this.#changed.get(row);
      const source = changed ?? added.items;
      let from = changed ? 0 : (added.starts[row] ?? 0);
      for (let to = starts[row] ?? 0; to < (starts[row + 1] ?? 0); to++) {
        const item = source[from++] ?? 0;
        items[to] = renumbered?.[item] ?? item;
      }
    });
    [this.#starts, this.#items, this.#rows] = [new Int32Array(1), new Int32Array(), 0];
    this.#changed.clear();
    return { starts, items };
  }
}

function withRoom(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(Math.ceil(length * 1.5));
  larger.set(array);
  return larger;
}
