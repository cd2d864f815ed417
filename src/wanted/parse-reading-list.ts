import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { cleanText } from '../aggregate/metadata/clean-text.js';
import { TimeSlice } from '../base/slicing/time-slice.js';
import { decodeText } from '../opds/parse/decode-text.js';
import { fold } from '../search/text/analyzer.js';
import { toIsbn13 } from '../search/text/isbn.js';
import { type Column, findHeader, type Header } from './columns.js';
import { ReadingListError } from './reading-list-error.js';
import type { ReadingRow } from './reading-row.js';

const MOST_ROWS = 500_000;
const LONGEST_LINE = 2 ** 20;
const BYTES_PER_STEP = 4096;
/** The first bytes of .xlsx and .ods files, and of .xls files. */
const WORKBOOKS = ['504b0304', 'd0cf11e0'];

/** A Goodreads or StoryGraph export, or any table with a title column, however it was saved. */
export async function parseReadingList(bytes: Buffer): Promise<ReadingRow[]> {
  if (WORKBOOKS.includes(bytes.toString('hex', 0, 4))) {
    throw new ReadingListError('The file is a workbook or an archive. Save the list as CSV.');
  }
  const text = decodeText(bytes).replace(/\r\n?/g, '\n');
  const header = findHeader(text);
  const { delimiter } = header;
  const parser = parse({
    delimiter,
    from: 2,
    ltrim: true,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
  });
  const rows: ReadingRow[] = [];
  let lastLine = 0;
  parser.on('data', (cells: string[]) => {
    lastLine = parser.info.lines;
    const row = rowOf(cells, header);
    if (row && rows.push(row) > MOST_ROWS) {
      parser.destroy(new ReadingListError('The list has more than 500,000 books. Shorten it.'));
    }
  });
  try {
    await pipeline(inPieces(Buffer.from(text.slice(header.start))), parser);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = header.line + Math.max(lastLine, 1);
    throw new ReadingListError(`A quotation mark in line ${line} or soon after is never closed.`);
  }
  return rows;
}

async function* inPieces(bytes: Buffer): AsyncGenerator<Buffer> {
  const slice = new TimeSlice();
  let unbroken = 0;
  for (let at = 0; at < bytes.length; at += BYTES_PER_STEP) {
    const piece = bytes.subarray(at, at + BYTES_PER_STEP);
    unbroken = piece.includes('\n') ? 0 : unbroken + piece.length;
    if (unbroken > LONGEST_LINE) throw new ReadingListError('A line is longer than 1 MiB.');
    yield piece;
    if (slice.spent) await slice.pause();
  }
}

function rowOf(cells: readonly string[], { columns }: Header): ReadingRow | undefined {
  const values = (column: Column): string[] =>
    columns[column].map((at) => plain(cells[at] ?? '')).filter(Boolean);
  const [title] = values('title');
  const isbns = [...new Set(values('isbn').flatMap(isbnsIn))];
  const [author = ''] = values('author');
  const ruled = !author && !/[\p{L}\p{N}]/u.test(title ?? '');
  if ((!title || ruled) && isbns.length === 0) return undefined;
  const rating = Number.parseFloat(fold(values('rating')[0] ?? '').replace(',', '.'));
  return {
    title: title ?? `ISBN ${isbns[0]}`,
    author,
    isbns,
    shelf:
      shelfOf(values('shelf')[0], 'other') ?? shelfOf(values('status')[0], 'to-read') ?? 'to-read',
    rating: rating > 0 && rating <= 5 ? rating : undefined,
  };
}

/** Goodreads writes `="0439023483"` to keep a spreadsheet from reading a number. */
function plain(cell: string): string {
  return cleanText(cell).replace(/^="(.*)"$/, '$1');
}

/** A spreadsheet drops leading zeros, and rounds to `9.78E+12`, from which nothing is guessed. */
function isbnsIn(cell: string): string[] {
  const whole = cell.replace(/^'|[.,]0+$/g, '').replace(/^(\d)[.,](\d{12})E\+?12$/i, '$1$2');
  const code = whole.replace(/[\s,.'’]/g, '');
  const isbn = toIsbn13(/^\d{6,8}[\dX]$/i.test(code) ? code.padStart(10, '0') : code);
  return isbn ? [isbn] : whole.split(/[\s,;]+/).flatMap((part) => toIsbn13(part) ?? []);
}

function shelfOf(
  name: string | undefined,
  unknown: ReadingRow['shelf'],
): ReadingRow['shelf'] | undefined {
  const shelf = fold(name ?? '').replace(/[^\p{L}]/gu, '');
  if (!shelf) return undefined;
  if (/^(?:toread|wanttoread|toberead|tbr|unread|wanted|wishlist)$/.test(shelf)) return 'to-read';
  if (/^(?:read|finished|done)$/.test(shelf)) return 'read';
  return /reading$|^(?:didnotfinish|dnf|abandoned|paused)$/.test(shelf) ? 'other' : unknown;
}
