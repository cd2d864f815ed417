import { parse } from 'csv-parse/sync';
import { fold } from '../search/text/analyzer.js';
import { ReadingListError } from './reading-list-error.js';

/** Without case, spaces and punctuation, and the likeliest first. */
const NAMES = {
  title: 'title booktitle titles titel titre titulo titolo название book bookname',
  author:
    'author authors bookauthor authorname authorlf autor autorin auteur autore автор writer by',
  isbn: 'isbn13 isbn isbn10 isbnuid isbns ean',
  shelf: 'exclusiveshelf readstatus',
  status: 'shelf status readingstatus',
  rating: 'myrating starrating rating stars',
};
export type Column = keyof typeof NAMES;

export interface Header {
  /** Where the header's line starts in the text. */
  readonly start: number;
  readonly line: number;
  readonly delimiter: string;
  /** The positions of each kind of column. */
  readonly columns: Readonly<Record<Column, readonly number[]>>;
}

// Tab wins a tie, so that in a list of one column "Eat, Pray, Love" stays whole.
const DELIMITERS = ['\t', ',', ';', '|'];
const LINES_TRIED = 30;
const TEXT_TRIED = 64 * 1024;
const MOST_COLUMNS_NAMED = 40;

/** The line with the most known column names, as there may be a caption or blank rows above it. */
export function findHeader(text: string): Header {
  const lines = [...text.slice(0, TEXT_TRIED).matchAll(/[^\n]+/g)]
    .filter(([line]) => /[\p{L}\p{N}]/u.test(line))
    .slice(0, LINES_TRIED);
  const readings = lines.flatMap(({ 0: line, index: start }) =>
    DELIMITERS.map((delimiter) => {
      const cells = cellsOf(line, delimiter);
      const columns = columnsOf(cells);
      return { start, delimiter, cells, columns, known: Object.values(columns).flat().length };
    }),
  );
  readings.sort((a, b) => b.known - a.known);
  const best = readings.find(({ columns }) => columns.title.length > 0);
  if (best) return { ...best, line: text.slice(0, best.start).split('\n').length };

  const [likeliest] = readings.sort((a, b) => b.known - a.known || b.cells.length - a.cells.length);
  if (!likeliest) throw new ReadingListError('The file is empty. It needs a column named "Title".');
  const found = likeliest.cells
    .filter(Boolean)
    .slice(0, MOST_COLUMNS_NAMED)
    .map((cell) => `"${cell.slice(0, 40).replace(/\p{Cc}/gu, '')}"`);
  throw new ReadingListError(
    `The file has no column named "Title". Its columns are ${found.join(', ')}.`,
  );
}

function cellsOf(line: string, delimiter: string): string[] {
  const options = { delimiter, relax_quotes: true, ltrim: true, skip_records_with_error: true };
  return parse(line, options)[0]?.map((cell) => cell.trim()) ?? [];
}

function columnsOf(cells: readonly string[]): Header['columns'] {
  const names = cells.map((cell) => fold(cell).replace(/[^\p{L}\p{N}]/gu, ''));
  const find = (column: Column): number[] =>
    NAMES[column]
      .split(' ')
      .map((name) => names.indexOf(name))
      .filter((position) => position >= 0);
  return {
    title: find('title').slice(0, 1),
    author: find('author'),
    isbn: find('isbn'),
    shelf: find('shelf'),
    status: find('status'),
    rating: find('rating'),
  };
}
