import type { Connection } from '../../../../store/sqlite/sqlite-connection.js';

type Value = string | number;

/** All that Calibre's database says of one book, as it says it. */
export interface CalibreBook {
  readonly id: number;
  readonly uuid: string | null;
  /** Of its folder, below the library's. */
  readonly path: string;
  /** The names of its files. */
  readonly files: readonly string[];
  readonly title: string;
  readonly timestamp: string | null;
  readonly pubdate: string | null;
  readonly authors: readonly string[];
  readonly series: readonly string[];
  readonly seriesIndex: number | null;
  readonly tags: readonly string[];
  readonly publishers: readonly string[];
  readonly languages: readonly string[];
  readonly ratings: readonly number[];
  readonly identifiers: readonly string[];
  readonly comments: readonly string[];
  readonly columns: readonly { name: string; datatype: string; values: readonly Value[] }[];
}

interface CustomColumn {
  readonly id: number;
  readonly name: string;
  readonly datatype: string;
  /** 1 if its values are in a table of their own, to which books are linked. */
  readonly normalized: number;
}

const BOOKS_PER_QUERY = 250;

/** In batches, so that neither the memory nor the thread is taken for long. */
export async function* readBooks(database: Connection): AsyncGenerator<CalibreBook> {
  // A composite column is a template that only Calibre can evaluate.
  const columns = await database.query<CustomColumn>(
    `SELECT id, name, datatype, normalized FROM custom_columns
     WHERE NOT mark_for_delete AND datatype <> 'composite' ORDER BY id`,
  );
  const sql = bookQuery(columns);
  for (let last = -1, isDone = false; !isDone; ) {
    const rows = await database.query<{ book: string; custom: string }>(sql, [String(last)]);
    for (const row of rows) {
      const book: CalibreBook = JSON.parse(row.book);
      const values: Value[][] = JSON.parse(row.custom);
      const all = columns.map(({ name, datatype }, at) => ({
        name,
        datatype,
        values: values[at] ?? [],
      }));
      last = book.id;
      yield { ...book, columns: all.filter((column) => column.values.length > 0) };
    }
    isDone = rows.length < BOOKS_PER_QUERY;
  }
}

function bookQuery(columns: readonly CustomColumn[]): string {
  const linked = (table: string, key: string, value = 'name', order = 'id'): string =>
    list(value, `books_${table}_link link JOIN ${table} item ON item.id = link.${key}`, order);
  return `SELECT json_object(
      'id', id, 'uuid', uuid, 'path', path, 'title', title, 'seriesIndex', series_index,
      'timestamp', CAST(timestamp AS TEXT), 'pubdate', CAST(pubdate AS TEXT),
      'files', ${list("name || '.' || lower(format)", 'data link')},
      'authors', ${linked('authors', 'author')},
      'series', ${linked('series', 'series')},
      'tags', ${linked('tags', 'tag')},
      'publishers', ${linked('publishers', 'publisher')},
      'languages', ${linked('languages', 'lang_code', 'item.lang_code', 'item_order, link.id')},
      'ratings', ${linked('ratings', 'rating', 'item.rating')},
      'identifiers', ${list("type || ':' || val", 'identifiers link')},
      'comments', ${list('text', 'comments link')}
    ) AS book, '[' || ${columns.map(customValues).join(" || ',' || ") || "''"} || ']' AS custom
    FROM books WHERE id > ? ORDER BY id LIMIT ${BOOKS_PER_QUERY}`;
}

function customValues({ id, datatype, normalized }: CustomColumn): string {
  const table = `custom_column_${Number(id)}`;
  if (!normalized) return list('value', `${table} link`);
  const position = datatype === 'series' ? " || printf(' [%.10g]', ifnull(link.extra, 1))" : '';
  const tables = `books_${table}_link link JOIN ${table} item ON item.id = link.value`;
  return list(`item.value${position}`, tables);
}

/** A book's values as a JSON array. The table that has the column `book` must be called `link`. */
function list(value: string, tables: string, order = 'id'): string {
  return `json((SELECT json_group_array(value) FROM (
    SELECT ${value} AS value FROM ${tables}
    WHERE link.book = books.id AND ${value} IS NOT NULL ORDER BY link.${order})))`;
}
