import { bisect, type IdSet, inAny, keep, union } from '../../base/typed-lists/id-sets.js';
import { type IntLists, lengthOf } from '../../base/typed-lists/int-lists.js';
import { NAME_FIELDS, type Present, type Range, type Value } from '../query/query.js';
import type { ValueFilter } from '../search-request.js';
import type { Column } from '../segment/column.js';
import type { Segment } from '../segment/segment.js';
import { fold } from '../text/analyzer.js';
import { packIsbn, toIsbn13 } from '../text/isbn.js';
import { languageTest } from '../text/languages.js';
import type { Matcher } from './matcher.js';

/** A matcher that filters books and adds nothing to their scores. */
export function selector(cost: number, select: (within: IdSet) => IdSet): Matcher {
  return { cost, weight: 0, narrow: select, match: (within) => ({ ids: select(within) }) };
}

export function valueMatcher(query: Value, segment: Segment): Matcher {
  if (query.field === 'isbn') return isbnMatcher(query, segment);
  const typed = fold(query.value);
  const column = segment.columns[query.field];
  if (NAME_FIELDS.some((field) => field === query.field)) {
    const number = column.numbers.get(column.keyOf(query.value)) ?? -1;
    const count = column.counts[number] ?? 0;
    return selector(count, (within) => holding(column.rows, number, count, within));
  }
  if (query.prefix) return columnMatcher(column, (value) => fold(value).startsWith(typed));
  if (query.field !== 'language') return columnMatcher(column, (value) => fold(value) === typed);
  return columnMatcher(column, languageTest(query.value));
}

export function withAnyValue(filter: ValueFilter, segment: Segment, ids: IdSet): IdSet {
  const { field, values, prefix = false } = filter;
  if (field === 'isbn' && prefix) {
    const matchers = values.map((value) => isbnMatcher({ value, prefix }, segment));
    return union(
      matchers.map(({ narrow }) => narrow(ids)),
      segment.all.length,
    );
  }
  if (field === 'isbn') {
    const isbns = new Set(values.flatMap((value) => toIsbn13(value) ?? []).map(packIsbn));
    return having(segment.isbns, ids, (isbn) => isbns.has(isbn));
  }
  const column = segment.columns[field];
  if (prefix) {
    const starts = values.map(fold);
    const fits = (value: string): boolean => starts.some((start) => fold(value).startsWith(start));
    return columnMatcher(column, fits).narrow(ids);
  }
  const numbers = new Set(values.map((value) => column.numbers.get(column.keyOf(value))));
  return having(column.rows, ids, (number) => numbers.has(number));
}

export function rangeMatcher({ field, from, to }: Range, segment: Segment): Matcher {
  return columnMatcher(
    segment.columns[field],
    (text) => Number(text) >= from && Number(text) <= to,
  );
}

export function presentMatcher({ field }: Present, segment: Segment): Matcher {
  const own = { title: segment.titleTerms, description: segment.keywords, isbn: segment.isbns };
  const rows =
    field === 'title' || field === 'description' || field === 'isbn'
      ? own[field]
      : segment.columns[field].rows;
  return selector(segment.all.length, (within) => keep(within, (id) => lengthOf(rows, id) > 0));
}

export function columnMatcher(column: Column, wanted: (value: string) => boolean): Matcher {
  const chosen = Uint8Array.from(column.values, (value) => Number(wanted(value)));
  const cost = column.counts.reduce((sum, count, at) => sum + count * (chosen[at] ?? 0), 0);
  return selector(cost, (within) => having(column.rows, within, (item) => chosen[item] === 1));
}

function having({ starts, items }: IntLists, ids: IdSet, wanted: (item: number) => boolean): IdSet {
  return keep(ids, (id) => {
    const end = starts[id + 1] ?? 0;
    for (let at = starts[id] ?? 0; at < end; at++) if (wanted(items[at] ?? 0)) return true;
    return false;
  });
}

/** Those of `ids` whose row holds the item, which about `count` rows do. */
export function holding(rows: IntLists, item: number, count: number, ids: IdSet): IdSet {
  if (count > ids.length / 64) return having(rows, ids, (held) => held === item);
  const holders: number[] = [];
  for (let at = rows.items.indexOf(item); at >= 0; at = rows.items.indexOf(item, at + 1)) {
    holders.push(bisect(0, rows.starts.length, (row) => (rows.starts[row] ?? 0) > at) - 1);
  }
  return inAny(ids, [holders]);
}

function isbnMatcher(
  { value, prefix }: Pick<Value, 'value' | 'prefix'>,
  { isbns, all }: Segment,
): Matcher {
  const isbn = toIsbn13(value);
  if (isbn) return selector(1, (within) => holding(isbns, packIsbn(isbn), 1, within));
  const digits = value.replaceAll('-', '');
  if (!prefix || !/^\d{1,12}$/.test(digits)) return selector(0, () => new Int32Array());
  const [from, to] = [packIsbn(digits.padEnd(12, '0')), packIsbn(digits.padEnd(12, '9'))];
  return selector(all.length, (within) => having(isbns, within, (n) => n >= from && n <= to));
}
