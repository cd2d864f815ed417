import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { ListedBook } from '../support/book-lists.js';
import { percent } from './crawled-library.js';
import { ourEngine } from './typed/our-engine.js';

export const REAL_QUERIES = 'real-queries.csv';

const TARGET = 98;
const HALVES = ['tuning', 'held-out'] as const;

interface Row {
  readonly set: string;
  readonly query: string;
  /** Of goodbooks, with spaces between. One that starts with `n` is a book to add to the list. */
  readonly right_ids: string;
  readonly right_title: string;
  readonly right_author: string;
}

/** Prints how often a query that a person typed leads to their book, and tells whether that will do. */
export async function reportRealQueries(
  path: string,
  goodbooks: readonly ListedBook[],
): Promise<boolean> {
  const rows = parse<Row>(readFileSync(path), { columns: true, bom: true });
  const books = [...goodbooks, ...addedBooks(rows)];
  const firstHit = await ourEngine(books);
  const results = HALVES.map((half) => {
    const asked = rows.filter((row) => halfOf(row) === half);
    const misses = asked
      .map((row) => ({ row, first: books[firstHit(row.query) ?? -1] }))
      .filter(({ row, first }) => !row.right_ids.split(' ').includes(first?.id ?? 'none'));
    for (const { row, first } of process.env.SHOW_MISSES && half === 'tuning' ? misses : []) {
      console.log(`${row.set}: ${row.query} → ${first?.title}, not ${row.right_title}`);
    }
    const empty = misses.filter(({ first }) => !first).length;
    return { half, queries: asked.length, right: asked.length - misses.length, empty };
  });
  console.log(`Queries that people typed, the right book comes first (target ${TARGET}%):`);
  console.table(results.map((each) => ({ ...each, right: percent(each.right, each.queries, 1) })));
  return results.every(({ right, queries }) => (100 * right) / queries >= TARGET);
}

/** By the right book, so that no book's queries are in both halves. */
function halfOf({ right_title }: Row): (typeof HALVES)[number] {
  return createHash('sha256').update(right_title).digest().readUInt8() % 2 ? 'held-out' : 'tuning';
}

function addedBooks(rows: readonly Row[]): ListedBook[] {
  const added = rows.flatMap(({ right_ids, right_title: title, right_author }) => {
    const id = right_ids.split(' ').find((each) => each.startsWith('n'));
    const authors = right_author ? [right_author] : [];
    return id ? [{ id, title, authors, languages: [], subjects: [] }] : [];
  });
  return [...new Map(added.map((book) => [book.id, book])).values()];
}
