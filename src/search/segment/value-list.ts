import { type Steps, times } from '../../base/slicing/steps.js';
import { initialOf } from '../text/alphabet.js';
import type { Column } from './column.js';

/** For each heading of a letter index, the numbers of the values under it. */
export type Initials = ReadonlyMap<string, readonly number[]>;

export function* initialsOf({ values, sortKeys }: Column): Steps<Initials> {
  const initials = new Map<string, number[]>();
  yield* times(values.length, (number) => {
    const initial = initialOf(sortKeys.at(number));
    const numbers = initials.get(initial);
    if (numbers) numbers.push(number);
    else initials.set(initial, [number]);
  });
  return initials;
}
