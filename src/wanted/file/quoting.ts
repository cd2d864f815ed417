import { ReadingListError } from '../reading-list-error.js';
import type { Header } from './columns.js';

/**
 * Whether each line is a whole row of a table with tabs. LibraryThing quotes nothing in those, so
 * that a review which starts with a quotation mark would swallow the rows after it.
 */
export function isRowPerLine(table: string, { delimiter, width }: Header): boolean {
  if (delimiter !== '\t' || width < 2) return false;
  const fullRow = new RegExp(`(?:[^\\t\\n]*\\t){${width - 1}}[^\\t\\n]*(?:\\n+|$)`, 'y');
  while (fullRow.lastIndex < table.length) if (!fullRow.test(table)) return false;
  return true;
}

export function unquoted(cell: string): string {
  const isQuoted = /^".*"$/s.test(cell) && !cell.slice(1, -1).replaceAll('""', '').includes('"');
  return isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell;
}

/** A lenient parser would close an open quote at the next one, and lose the rows between them. */
export function requireClosedQuotes(table: string, header: Header): void {
  const { delimiter, width } = header;
  const opening = new RegExp(`(?:^|[${delimiter}]) *"`, 'gm');
  for (let found = opening.exec(table); found; found = opening.exec(table)) {
    const start = opening.lastIndex;
    const end = closingQuote(table, start);
    const inside = table.slice(start, end);
    const endsCell = [delimiter, '\n', undefined].includes(table[afterSpaces(table, end + 1)]);
    if (
      end < 0 ||
      (!endsCell && (inside.includes('\n') || (width > 1 && inside.endsWith(delimiter))))
    ) {
      const line = header.line + table.slice(0, start).split('\n').length - 1;
      throw new ReadingListError(`A quotation mark in line ${line} is never closed.`);
    }
    opening.lastIndex = end + 1;
  }
}

function closingQuote(table: string, from: number): number {
  let at = table.indexOf('"', from);
  while (at >= 0 && table[at + 1] === '"') at = table.indexOf('"', at + 2);
  return at;
}

function afterSpaces(table: string, from: number): number {
  let at = from;
  while (table[at] === ' ') at++;
  return at;
}
