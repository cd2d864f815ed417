import { keep } from '../../base/typed-lists/id-sets.js';
import type { ValueList } from '../search-index.js';
import type { ValueCount } from '../search-request.js';
import type { ColumnName } from '../segment/segment.js';
import type { Built } from '../segment/segment-builder.js';
import { isInitial } from '../text/alphabet.js';
import type { IndexParts } from './index-part.js';
import { type Cursor, interleave } from './interleave.js';
import {
  alphabetically,
  type Counted,
  countAt,
  numberIn,
  plainCount,
  presentIn,
  type SortableCount,
  type Tally,
  talliesOf,
} from './tallies.js';

/** For each part, the numbers of some of its values. */
type Selection = readonly Int32Array[];

/** The authors, series or subjects of the alive books. */
export function valueList(parts: IndexParts, field: keyof Built['initials']): ValueList {
  const tallies = talliesOf(field, living(parts));
  const all = tallies.map(presentIn);
  const under = (initial: string): Selection =>
    tallies.map(({ counts }, at) => {
      const numbers = Int32Array.from(parts[at]?.initials[field].get(initial) ?? []);
      return keep(numbers, (number) => counts[number] !== 0);
    });
  const initials = [...new Set(parts.flatMap((part) => [...part.initials[field].keys()]))]
    .flatMap((value) => {
      const selection = under(value);
      const [first] = stretchOf(tallies, selection, 0, 1);
      return first ? { value, count: totalOf(selection), sortKey: first.sortKey } : [];
    })
    .sort(alphabetically)
    .map(plainCount);
  const meant = (typed: string): string =>
    (
      initials.find(({ value }) => value === typed) ??
      initials.find(({ value }) => isInitial(typed, value))
    )?.value ?? typed;

  return {
    initials,
    list(offset, limit, initial) {
      const selection = initial === undefined ? all : under(meant(initial));
      const items = stretchOf(tallies, selection, offset, limit).map(plainCount);
      return { total: totalOf(selection), items };
    },
    has: (value) => tallies.some((tally) => numberIn(tally, value) !== undefined),
  };
}

/** All values with their counts, for a field that has few. */
export function allValues(parts: IndexParts, name: ColumnName): ValueCount[] {
  const tallies = talliesOf(name, living(parts));
  return stretchOf(tallies, tallies.map(presentIn), 0, Infinity).map(plainCount);
}

function living(parts: IndexParts): Counted[] {
  return parts.map(({ segment, alive }) => ({ segment, ids: alive }));
}

function totalOf(selection: Selection): number {
  return selection.reduce((sum, numbers) => sum + numbers.length, 0);
}

function stretchOf(
  tallies: readonly Tally[],
  selection: Selection,
  offset: number,
  limit: number,
): SortableCount[] {
  const valueAt = ({ list, at }: Cursor): SortableCount =>
    countAt(tallies[list] as Tally, selection[list]?.[at] ?? 0);
  const lengths = selection.map((numbers) => numbers.length);
  const compare = (a: Cursor, b: Cursor): number => alphabetically(valueAt(a), valueAt(b));
  return interleave(lengths, compare, offset, limit).map(valueAt);
}
