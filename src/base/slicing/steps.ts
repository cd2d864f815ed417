import { TimeSlice } from './time-slice.js';

/** Long work that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

const BATCH = 512;

export function runAtOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function runSliced<T>(steps: Steps<T>): Promise<T> {
  const slice = new TimeSlice();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (slice.spent) await slice.pause();
  }
}

export function* times(count: number, visit: (at: number) => void): Steps<void> {
  for (let start = 0; start < count; start += BATCH) {
    visitRange(start, Math.min(start + BATCH, count), visit);
    yield;
  }
}

function visitRange(start: number, end: number, visit: (at: number) => void): void {
  for (let at = start; at < end; at++) visit(at);
}

/** The positions of the keys in ascending order, equal ones as they came. A merge sort. */
export function* sortedPositions(keys: ArrayLike<string> | ArrayLike<number>): Steps<Int32Array> {
  const count = keys.length;
  let from = new Int32Array(count);
  let to = new Int32Array(count);
  yield* times(count, (at) => {
    to[at] = at;
  });
  for (let width = 1; width < count; width *= 2) {
    [from, to] = [to, from];
    yield* times(count, merger(keys, from, to, width));
  }
  return to;
}

/** Fills each slot of `to` in turn from the neighbouring sorted runs of `from`. */
function merger(
  keys: ArrayLike<string | number>,
  from: Int32Array,
  to: Int32Array,
  width: number,
): (at: number) => void {
  let [left, middle, right, end] = [0, 0, 0, 0];
  const keyAt = (at: number): string | number => keys[from[at] ?? 0] ?? 0;
  return (at) => {
    if (at === end) {
      left = at;
      middle = Math.min(at + width, from.length);
      right = middle;
      end = Math.min(middle + width, from.length);
    }
    const leftFirst = right === end || (left < middle && keyAt(left) <= keyAt(right));
    to[at] = from[leftFirst ? left++ : right++] ?? 0;
  };
}

/** For each position, its rank in this order. */
export function ranksIn(order: Int32Array): Int32Array {
  const ranks = new Int32Array(order.length);
  for (let rank = 0; rank < order.length; rank++) ranks[order[rank] ?? 0] = rank;
  return ranks;
}
