import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import type { ListedBook } from '../support/book-lists.js';
import { ourEngine } from './typed/our-engine.js';
import { measureRivals, withFuzzyWords } from './typed/rivals.js';

export const REAL_QUERIES = 'real-queries.csv';

const TARGET = 98;

type FirstHit = (query: string) => number | undefined | Promise<number | undefined>;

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
  const ours = await ourEngine(books);
  const heldOut = rows.filter((row) => halfOf(row) === 'held-out');
  const tuning = rows.filter((row) => halfOf(row) === 'tuning');
  const missesOf = async (asked: readonly Row[], firstHit: FirstHit): Promise<string[]> => {
    const misses: string[] = [];
    for (const { query, right_ids, right_title } of asked) {
      const first = books[(await firstHit(query)) ?? -1];
      if (first && right_ids.split(' ').includes(first.id)) continue;
      misses.push(`${query} → ${first?.title}, not ${right_title}`);
    }
    return misses;
  };
  const shareOf = async (asked: readonly Row[], firstHit: FirstHit): Promise<number> =>
    100 - (100 * (await missesOf(asked, firstHit)).length) / asked.length;

  if (process.env.SHOW_MISSES) console.log((await missesOf(tuning, ours)).join('\n'));
  const shares: Record<string, number> = {
    'Ours, tuning half': await shareOf(tuning, ours),
    Ours: await shareOf(heldOut, ours),
  };
  await measureRivals(books, async (firstHit, name) => {
    shares[name] = await shareOf(heldOut, firstHit);
    if (name !== 'Solr') return;
    shares['Solr, fuzzy'] = await shareOf(heldOut, (query) => firstHit(withFuzzyWords(query)));
  });
  console.log(`The right book comes first for ${heldOut.length} held-out real queries:`);
  for (const [name, share] of Object.entries(shares))
    console.log(`  ${name}: ${share.toFixed(1)}%`);
  console.log(`  Target: ${TARGET}%`);
  return (shares.Ours ?? 0) >= TARGET;
}

/** By the right book, so that no book's queries are in both halves. */
function halfOf({ right_title }: Row): 'tuning' | 'held-out' {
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
