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
    for (let at = 0; at < items.length; at++) this.#write(start + at, items[at] ?? 0);
    this.#endRow(start + items.length);
  }

  /** Most rows of a column are like this, and need no array. */
  pushOne(item: number): void {
    const start = this.#starts[this.#rows] ?? 0;
    this.#write(start, item);
    this.#endRow(start + 1);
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
    const lists = this.#changed.size > 0 ? yield* this.#withChanges() : this.#asAdded();
    const { starts, items } = lists;
    yield* times(renumbered ? this.#rows : 0, (row) => {
      const end = starts[row + 1] ?? 0;
      for (let at = starts[row] ?? 0; at < end; at++) items[at] = renumbered?.[items[at] ?? 0] ?? 0;
    });
    [this.#starts, this.#items, this.#rows] = [new Int32Array(1), new Int32Array(), 0];
    this.#changed.clear();
    return lists;
  }

  #write(at: number, item: number): void {
    if (at === this.#items.length) this.#items = grown(this.#items);
    this.#items[at] = item;
  }

  #endRow(end: number): void {
    if (++this.#rows === this.#starts.length) this.#starts = grown(this.#starts);
    this.#starts[this.#rows] = end;
  }

  /** Not a copy. The room to grow in was never written, so it takes no memory. */
  #asAdded(): IntLists {
    const starts = this.#starts.subarray(0, this.#rows + 1);
    return { starts, items: this.#items.subarray(0, starts[this.#rows]) };
  }

  *#withChanges(): Steps<IntLists> {
    const added = this.#asAdded();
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
        items[to] = source[from++] ?? 0;
      }
    });
    return { starts, items };
  }
}

function grown(array: Int32Array): Int32Array {
  const larger = new Int32Array(16 + Math.ceil(array.length * 1.5));
  larger.set(array);
  return larger;
}
