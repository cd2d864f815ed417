import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';

/** A row of a book list, spelled as the list spells it. */
export interface ListedBook {
  readonly id: string;
  /** Goodbooks puts the series in it: `Dune (Dune Chronicles, #1)`. */
  readonly title: string;
  /** Gutenberg writes `Last, First`. */
  readonly authors: readonly string[];
  readonly languages: readonly string[];
  readonly subjects: readonly string[];
  /** ISBN-10. */
  readonly isbn?: string;
  readonly year?: number;
}

type Row = Readonly<Record<string, string | undefined>>;

export const GOODBOOKS = 'goodbooks-10k.csv';
export const GUTENBERG = 'gutenberg-82k.csv.gz';

/** Looks in the folder and in its `data`. Ends the process with advice if the list isn't there. */
export function findBookList(name: string, folder = process.env.OPDS_TEST_MATERIAL): string {
  const places = folder ? [join(folder, name), join(folder, 'data', name)] : [];
  const path = places.find((place) => existsSync(place));
  if (path) return path;
  console.error(
    `${name} was not found${folder ? ` in ${folder}` : ''}. Give the folder that holds it as an ` +
      'argument or in OPDS_TEST_MATERIAL. docs/benchmarks.md says where the book lists come from.',
  );
  return process.exit(2);
}

/** Reads goodbooks-10k's `books.csv` or gutenbergr's metadata table, gzipped or not. */
export function readBookList(path: string): ListedBook[] {
  const bytes = readFileSync(path);
  const gzipped = bytes[0] === 0x1f && bytes[1] === 0x8b;
  const rows = parse<Row>(gzipped ? gunzipSync(bytes) : bytes, {
    columns: (names: string[]) => names.map((name) => name.trim().toLowerCase()),
    bom: true,
    skip_empty_lines: true,
  });
  if (rows[0]?.title === undefined) throw new Error(`${path} has no rows with a "title" column.`);
  return rows
    .filter((row) => present(row.title))
    .map((row, at) => ('gutenberg_id' in row ? fromGutenberg(row) : fromGoodbooks(row, at)));
}

function fromGoodbooks(row: Row, at: number): ListedBook {
  const year = present(row.original_publication_year);
  return {
    id: row.book_id ?? String(at + 1),
    title: row.title ?? '',
    authors: parts(row.authors ?? row.author, /,(?! Jr)/),
    languages: parts(row.language_code, '/'),
    subjects: [],
    // The list was once saved with its ISBNs as numbers.
    isbn: present(row.isbn)?.padStart(10, '0'),
    year: year ? Number(year) : undefined,
  };
}

function fromGutenberg(row: Row): ListedBook {
  return {
    id: row.gutenberg_id ?? '',
    title: row.title ?? '',
    authors: parts(row.author, ';'),
    languages: parts(row.language, '/'),
    subjects: parts(row.gutenberg_bookshelf, '/').map((shelf) => shelf.replace('Category: ', '')),
  };
}

function present(cell: string | undefined): string | undefined {
  return cell === 'NA' ? undefined : cell?.trim() || undefined;
}

function parts(cell: string | undefined, separator: string | RegExp): string[] {
  return (present(cell)?.split(separator) ?? []).map((part) => part.trim()).filter(Boolean);
}

/** Numbers from 0 up to 1, the same for the same seed (Mulberry32). */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
}

export function pick<T>(items: readonly T[], random: () => number): T {
  return items[Math.floor(random() * items.length)] as T;
}

/** Without repeats. */
export function sample<T>(items: readonly T[], count: number, random: () => number): T[] {
  return items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .slice(0, count)
    .map(({ item }) => item);
}
