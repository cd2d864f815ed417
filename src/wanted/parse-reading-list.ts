import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { TimeSlice } from '../base/slicing/time-slice.js';
import { findHeader, type Header } from './file/columns.js';
import { listText } from './file/list-text.js';
import { isRowPerLine, requireClosedQuotes, unquoted } from './file/quoting.js';
import { rowOf } from './file/row-of.js';
import { ReadingListError } from './reading-list-error.js';
import type { ReadingRow } from './reading-row.js';

const MOST_ROWS = 500_000;
const LONGEST_LINE = 2 ** 20;
const BYTES_PER_STEP = 4096;

/** A reading site's export, or any table with a title column, however it was saved and sent. */
export async function parseReadingList(bytes: Buffer): Promise<ReadingRow[]> {
  const text = await listText(bytes);
  const header = findHeader(text);
  const rows: ReadingRow[] = [];
  let filled = 0;
  await readRecords(text.slice(header.start), header, (cells) => {
    const row = rowOf(cells, header);
    if (cells.some(Boolean)) filled++;
    if (row && rows.push(row) > MOST_ROWS) {
      throw new ReadingListError('The list has more than 500,000 books. Shorten it.');
    }
  });
  if (rows.length === 0 && filled > 0) {
    throw new ReadingListError(`No row below the header in line ${header.line} has a title.`);
  }
  return rows;
}

async function readRecords(
  table: string,
  header: Header,
  take: (cells: readonly string[]) => void,
): Promise<void> {
  const rowPerLine = isRowPerLine(table, header);
  if (!rowPerLine) requireClosedQuotes(table, header);
  const parser = parse({
    delimiter: header.delimiter,
    from: 2,
    ltrim: true,
    quote: rowPerLine ? false : '"',
    raw: true,
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
  });
  parser.on('data', ({ record, raw }: { record: string[]; raw: string }) => {
    try {
      take(rowPerLine ? record.map(unquoted) : withTypedCommas(record, raw, header));
    } catch (error) {
      parser.destroy(error as Error);
    }
  });
  try {
    await pipeline(inPieces(Buffer.from(table)), parser);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = header.line + parser.info.lines - 1;
    throw new ReadingListError(`A quotation mark in line ${line} or before it is never closed.`);
  }
}

/** Who types `Eat, Pray, Love,Elizabeth Gilbert` puts a space after the commas of the text. */
function withTypedCommas(cells: string[], raw: string, { delimiter, width }: Header): string[] {
  if (cells.length <= width || raw.includes('"')) return cells;
  const typed = raw.trim().split(new RegExp(`[${delimiter}](?! )`));
  return typed.length === width ? typed : cells;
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
