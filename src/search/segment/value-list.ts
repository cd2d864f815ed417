import { type Steps, times } from '../../base/slicing/steps.js';
import type { ValueList } from '../search-index.js';
import type { ValueCount } from '../search-request.js';
import { initialOf, isInitial } from '../text/alphabet.js';
import type { Column } from './column.js';

/** For each heading of a letter index, the numbers of the values under it. */
export type Initials = ReadonlyMap<string, readonly number[]>;

export function* initialsOf(sortedKeys: readonly string[]): Steps<Initials> {
  const initials = new Map<string, number[]>();
  yield* times(sortedKeys.length, (number) => {
    const initial = initialOf(sortedKeys[number] ?? '');
    const numbers = initials.get(initial);
    if (numbers) numbers.push(number);
    else initials.set(initial, [number]);
  });
  return initials;
}

export function valueCount(column: Column, number: number): ValueCount {
  return { value: column.values[number] ?? '', count: column.counts[number] ?? 0 };
}

export function valueList(column: Column, initials: Initials): ValueList {
  const under = (typed: string): readonly number[] =>
    initials.get(typed) ?? [...initials].find(([initial]) => isInitial(typed, initial))?.[1] ?? [];
  return {
    initials: [...initials].map(([value, numbers]) => ({ value, count: numbers.length })),
    list(offset, limit, initial) {
      const numbers = initial === undefined ? undefined : under(initial);
      const total = (numbers ?? column.values).length;
      const length = Math.min(limit, total - offset);
      const items = Array.from({ length }, (_, at) =>
        valueCount(column, numbers?.[offset + at] ?? offset + at),
      );
      return { total, items };
    },
  };
}
