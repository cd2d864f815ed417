import { ranksIn, type Steps, sortedPositions, times } from '../../base/slicing/steps.js';
import { upTo } from '../../base/typed-lists/id-sets.js';
import { type IntLists, IntListsBuilder, mapRow, tally } from '../../base/typed-lists/int-lists.js';
import { TextList } from '../../base/typed-lists/text-list.js';
import { fold } from '../text/analyzer.js';

/** One field of all books. Its values are numbered in alphabetical order. */
export interface Column {
  /** Each as it was first spelled. */
  readonly values: readonly string[];
  /** For each book, the numbers of its values. */
  readonly rows: IntLists;
  /** For each value, how many books have it. */
  readonly counts: Int32Array;
  /** By `keyOf` the value. */
  readonly numbers: ReadonlyMap<string, number>;
  /** Spellings with the same key are one value. */
  readonly keyOf: (value: string) => string;
  /**
   * One for each value, and no two equal. Unlike the values' numbers, they compare across segments.
   */
  readonly sortKeys: TextList;
}

export function valueKey(value: string): string {
  return fold(value);
}

export function valuesOf(column: Column, id: number): string[] {
  return mapRow(column.rows, id, (number) => column.values[number] ?? '');
}

export class ColumnBuilder {
  readonly #values: string[] = [];
  readonly #numbers = new Map<string, number>();
  /** Most values come again just as they were spelled, which spares making their key. */
  readonly #spellings = new Map<string, number>();
  readonly #rows = new IntListsBuilder();
  readonly #keyOf: Column['keyOf'];
  /**
   * The value added last. A book mostly has the same source, format and language as the one before.
   */
  #lastValue?: string;
  #lastNumber = 0;

  constructor(keyOf = valueKey) {
    this.#keyOf = keyOf;
  }

  push(values: readonly string[]): void {
    if (values.length === 1) this.#rows.pushOne(this.#numberOf(values[0] ?? ''));
    else this.#rows.push(this.#joined([], values));
  }

  get(id: number): string[] {
    return this.#rows.get(id).map((number) => this.#values[number] ?? '');
  }

  /** Adds the values that the book lacks. */
  join(id: number, values: readonly string[]): void {
    if (values.length === 0) return;
    const known = this.#rows.get(id);
    const joined = this.#joined([...known], values);
    if (joined.length > known.length) this.#rows.set(id, joined);
  }

  /** Sets the values of a book that has none. */
  fill(id: number, values: readonly string[]): void {
    if (values.length > 0 && this.#rows.get(id).length === 0) this.join(id, values);
  }

  *finish(sortKey: (value: string) => string): Steps<Column> {
    this.#spellings.clear();
    const numbers = this.#numbers;
    const keys = [...numbers.keys()];
    const unsorted: string[] = [];
    yield* times(keys.length, (at) => {
      unsorted.push([sortKey(this.#values[at] ?? ''), keys[at]].join('\0'));
    });
    const order = yield* sortedPositions(unsorted);
    const ranks = ranksIn(order);
    const rows = yield* this.#rows.finish(ranks);

    const values: string[] = [];
    const sortKeys = new TextList();
    yield* times(order.length, (at) => {
      values.push(this.#values[order[at] ?? 0] ?? '');
      sortKeys.push(unsorted[order[at] ?? 0] ?? '');
      numbers.set(keys[at] ?? '', ranks[at] ?? 0);
    });
    const counts = tally(rows, upTo(rows.starts.length - 1), values.length);
    return { values, rows, counts, numbers, keyOf: this.#keyOf, sortKeys };
  }

  #joined(numbers: number[], values: readonly string[]): number[] {
    for (const value of values) {
      const number = this.#numberOf(value);
      if (!numbers.includes(number)) numbers.push(number);
    }
    return numbers;
  }

  #numberOf(value: string): number {
    if (value !== this.#lastValue) {
      this.#lastNumber = this.#spellings.get(value) ?? this.#addSpelling(value);
      this.#lastValue = value;
    }
    return this.#lastNumber;
  }

  #addSpelling(value: string): number {
    const key = this.#keyOf(value);
    let number = this.#numbers.get(key);
    if (number === undefined) {
      number = this.#values.push(value) - 1;
      this.#numbers.set(key, number);
    }
    this.#spellings.set(value, number);
    return number;
  }
}
