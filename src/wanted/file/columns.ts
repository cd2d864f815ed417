import { parse } from 'csv-parse/sync';
import { fold } from '../../search/text/analyzer.js';
import { ReadingListError } from '../reading-list-error.js';

/** Without case, spaces and punctuation, and the likeliest first. */
const NAMES = {
  title:
    'title booktitle titles titel titre titulo titolo tytul название назва книга 书名 タイトル 제목 book bookname',
  author: `author authors primaryauthor authortext bookauthor authorname authorlf creators autor autorin
    auteur autore автор 作者 著者 저자 writer by`,
  coAuthors: 'additionalauthors secondaryauthor otherauthors coauthors coauthor',
  series: 'series',
  isbn: 'isbn13 isbn isbn10 isbnuid isbns ean eanisbn13',
  /** Unlike a status, it has every wanted book under one name. */
  shelf: 'exclusiveshelf readstatus',
  status: 'shelf status readingstatus bookshelf статус',
  collections: 'collections',
  finished: 'dateread datefinished finishdate lastdateread finished read',
  rating: 'myrating myratings starrating rating stars',
  /** Only the exports of LibraryThing, BookWyrm, Hardcover and Open Library have these. */
  siteMark: 'primaryauthor authortext hardcoverbookid editioncount',
};
export type Column = keyof typeof NAMES;

export interface Header {
  /** Where the header's line starts in the text. */
  readonly start: number;
  readonly line: number;
  readonly delimiter: string;
  readonly cells: readonly string[];
  readonly width: number;
  /** The positions of each kind of column. */
  readonly columns: Readonly<Record<Column, readonly number[]>>;
}

// Tab wins a tie, so that in a list of one column "Eat, Pray, Love" stays whole.
const DELIMITERS = ['\t', ',', ';', '|'];
const LINES_TRIED = 30;
const TEXT_TRIED = 64 * 1024;
const MOST_COLUMNS_NAMED = 40;

interface Reading extends Omit<Header, 'line' | 'width'> {
  /** How many of its cells are names of columns. */
  readonly known: number;
}

/** The line with the most known column names, as there may be a caption or blank rows above it. */
export function findHeader(text: string): Header {
  const lines = [...text.slice(0, TEXT_TRIED).matchAll(/[^\n]+/g)]
    .filter(([line]) => /[\p{L}\p{N}]/u.test(line))
    .slice(0, LINES_TRIED);
  const titles = ({ columns }: Reading): number => columns.title.length;
  const [best] = lines
    .flatMap(({ 0: line, index }) =>
      DELIMITERS.map((delimiter) => readingOf(line, index, delimiter)),
    )
    .sort(
      (a, b) =>
        b.known - a.known ||
        titles(b) - titles(a) ||
        (titles(a) ? 0 : b.cells.length - a.cells.length),
    );
  if (!best) throw new ReadingListError('The file is empty. It needs a column named "Title".');
  if (lines.length === 1 && hasLostLineEnds(text, best)) {
    throw new ReadingListError(
      'The file is one long line. With curl, send it by --data-binary: -d drops the line ends.',
    );
  }
  if (titles(best) === 0) throw noTitleAmong(best.cells);
  return { ...best, width: best.cells.length, line: text.slice(0, best.start).split('\n').length };
}

function readingOf(line: string, start: number, delimiter: string): Reading {
  const cells = cellsOf(line, delimiter);
  const columns = columnsOf(cells);
  return { start, delimiter, cells, columns, known: new Set(Object.values(columns).flat()).size };
}

function noTitleAmong(cells: readonly string[]): ReadingListError {
  const found = cells
    .filter(Boolean)
    .slice(0, MOST_COLUMNS_NAMED)
    .map((cell) => `"${cell.slice(0, 40).replace(/\p{Cc}/gu, '')}"`);
  return new ReadingListError(
    `The file has no column named "Title". Its columns are ${found.join(', ')}.`,
  );
}

/** Whether a row repeats the header, as where two exports were pasted together. */
export function isHeader(cells: readonly string[], header: Header): boolean {
  return header.width > 1 && header.cells.every((name, at) => name === cells[at]?.trim());
}

/** A header alone empties the list, so a whole file in one line must not pass for one. */
function hasLostLineEnds(text: string, { cells, known }: Reading): boolean {
  if (!text.includes('\n')) return known < cells.length;
  return cells.some((cell, at) => /\d{4}/.test(cell) || (!cell && cells[at + 1]));
}

function cellsOf(line: string, delimiter: string): string[] {
  const options = { delimiter, relax_quotes: true, ltrim: true, skip_records_with_error: true };
  return parse(line, options)[0]?.map((cell) => cell.trim()) ?? [];
}

function columnsOf(cells: readonly string[]): Header['columns'] {
  const names = cells.map((cell) => fold(cell).replace(/[^\p{L}\p{N}]/gu, ''));
  const positions = Object.entries(NAMES).map(([column, known]) => [
    column,
    known
      .split(/\s+/)
      .map((name) => names.indexOf(fold(name)))
      .filter((position) => position >= 0),
  ]);
  const columns = Object.fromEntries(positions) as Header['columns'];
  return { ...columns, title: columns.title.slice(0, 1) };
}
