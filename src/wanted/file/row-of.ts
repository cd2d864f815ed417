import { cleanText } from '../../aggregate/metadata/clean-text.js';
import type { Series } from '../../opds/model.js';
import { fold } from '../../search/text/analyzer.js';
import { toIsbn13 } from '../../search/text/isbn.js';
import type { ReadingRow } from '../reading-row.js';
import { type Column, type Header, isHeader } from './columns.js';
import { shelfOf } from './shelf-of.js';

const TOTAL =
  /^(?:(?:grand |sub-?)?totals?(?: books| général)?|sum|count|summe|gesamt|totaal|totale|итого|всего|合[计計])[ :(]*(?:\d+(?: \p{L}+)?\)?)?$/iu;
/** Hardcover's "Sprawl (#1.0)". */
const SERIES = /^(.+?) \(#(\d+(?:\.\d+)?)\)/;

/** Nothing for a row that is no book: a blank, a rule, a total, or the header again. */
export function rowOf(cells: readonly string[], header: Header): ReadingRow | undefined {
  const values = (column: Column): string[] =>
    header.columns[column].map((at) => plain(cells[at] ?? '')).filter(Boolean);
  const value = (column: Column): string => values(column)[0] ?? '';
  const [title, author] = [value('title'), value('author')];
  const isbns = [...new Set(values('isbn').flatMap(isbnsIn))];
  const hasAuthor = /^[^\p{L}\p{N}]*\p{L}/u.test(author) && !TOTAL.test(author);
  const isNamed = hasAuthor ? title !== '' : /[\p{L}\p{N}]/u.test(title);
  if ((!isNamed && isbns.length === 0) || isHeader(cells, header)) return undefined;
  if (!hasAuthor && [title, cells.find(Boolean) ?? ''].some((cell) => TOTAL.test(cell.trim()))) {
    return undefined;
  }
  const rating = Number.parseFloat(fold(value('rating')).replace(',', '.'));
  return {
    title: title || `ISBN ${isbns[0]}`,
    author,
    coAuthors: value('coAuthors') || undefined,
    series: seriesIn(value('series')),
    isbns,
    shelf: shelfOf(value, header),
    rating: rating > 0 && rating <= 5 ? rating : undefined,
  };
}

/** Goodreads writes `="0439023483"` to keep a spreadsheet from reading a number. */
function plain(cell: string): string {
  return cleanText(cell).replace(/^="(.*)"$/, '$1');
}

/** A spreadsheet drops leading zeros, and rounds to `9.78E+12`, from which nothing is guessed. */
function isbnsIn(cell: string): string[] {
  const whole = cell.replace(/^'|[[\]]|[.,]0+$/g, '').replace(/^(\d)[.,](\d{12})E\+?12$/i, '$1$2');
  const code = whole.replace(/[\s,.'’]/g, '');
  const isbn = toIsbn13(/^\d{6,8}[\dX]$/i.test(code) ? code.padStart(10, '0') : code);
  return isbn ? [isbn] : whole.split(/[\s,;]+/).flatMap((part) => toIsbn13(part) ?? []);
}

function seriesIn(cell: string): Series | undefined {
  const [, name, position] = SERIES.exec(cell) ?? [];
  return name ? { name, position: Number(position) } : undefined;
}
