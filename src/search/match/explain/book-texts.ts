import { firstOf } from '../../../base/typed-lists/int-lists.js';
import type { TextField } from '../../search-request.js';
import type { Text } from '../../segment/segment.js';
import { mainTitleLength } from '../../text/subtitle.js';
import type { Name } from './alignment.js';
import { FOUND_IN } from './costs.js';
import type { Expansion, Match } from './expansion.js';

/** A series of a book. Its position is NaN if it has none. */
export interface Membership extends Name {
  readonly position: number;
}

type RowVisitor = (text: Text, start: number, end: number, row: number) => void;

const MINOR_FIELDS = ['subject', 'publisher', 'description'] as const;

/** The titles of a book and of its copies that have a word of the query. */
export function titlesOf(expansion: Expansion, id: number): Name[] {
  const titles: Name[] = [];
  eachRow(expansion, 'title', id, ({ terms: { items }, numbers }, start, end, row) => {
    const matches = expansion.matchesIn(items, start, end);
    const mainLength = (numbers ?? expansion.segment.mainTitleLengths)[row];
    const mainEnd = mainLength ? start + mainLength : end;
    if (matches.length > 0) titles.push({ items, start, end, mainEnd, matches });
  });
  return titles;
}

export function seriesOf(expansion: Expansion, id: number): Membership[] {
  const { columns } = expansion.segment;
  const { rows, values } = columns.position;
  const series: Membership[] = [];
  eachRow(expansion, 'series', id, ({ terms: { items }, numbers }, start, rowEnd, row) => {
    const position = numbers ? (numbers[row] ?? 0) : Number(values[firstOf(rows, id) ?? -1]);
    const end = numbers ? rowEnd - termsOfPosition(position) : rowEnd;
    const matches = expansion.matchesIn(items, start, end);
    const name = numbers || matches.length === 0 ? undefined : columns.series.values[row];
    const mainLength = name?.includes(':') ? mainTitleLength(name) : 0;
    const mainEnd = mainLength ? start + mainLength : end;
    series.push({ items, start, end, mainEnd, matches, position });
  });
  return series;
}

export function minorMatches(expansion: Expansion, id: number): [Match, number][] {
  const found: [Match, number][] = [];
  for (const field of MINOR_FIELDS) {
    eachRow(expansion, field, id, ({ terms: { items } }, start, end) => {
      for (const match of expansion.matchesIn(items, start, end, field !== 'description')) {
        found.push([match, FOUND_IN[field]]);
      }
    });
  }
  return found;
}

export function eachRow(
  expansion: Expansion,
  field: TextField,
  id: number,
  visit: RowVisitor,
): void {
  const { texts, columns } = expansion.segment;
  for (const text of texts) {
    if (text.field === field && text.rowsByBook !== columns.position.rows)
      visitRows(text, id, visit);
  }
}

function visitRows(text: Text, id: number, visit: RowVisitor): void {
  const { terms, rowsByBook } = text;
  const end = rowsByBook ? (rowsByBook.starts[id + 1] ?? 0) : id + 1;
  for (let at = rowsByBook ? (rowsByBook.starts[id] ?? 0) : id; at < end; at++) {
    const row = rowsByBook?.items[at] ?? id;
    visit(text, terms.starts[row] ?? 0, terms.starts[row + 1] ?? 0, row);
  }
}

function termsOfPosition(position: number): number {
  if (Number.isNaN(position)) return 0;
  return Number.isInteger(position) ? 1 : 2;
}
