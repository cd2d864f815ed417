import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { findBookList, GOODBOOKS, readBookList } from '../support/book-lists.js';
import { allBooks, crawledLibrary, entryOf } from './crawled-library.js';
import { type Half, halfOf, type Share, shareOf, spelled } from './halves.js';

const FILES = ['book-pairs.csv', 'more-book-pairs.csv'];

type Pair = Readonly<
  Record<'set' | 'same' | 'title_a' | 'authors_a' | 'title_b' | 'authors_b', string>
>;

export interface PairScore {
  /** Of the pairs that are one book, those that merged. */
  readonly merged: Readonly<Record<Half, Share>>;
  /** Of the pairs that are two books, those that merged. */
  readonly confused: Share;
}

/** By file and set: how many real pairs of records merge by title and author alone. */
export async function scoreBookPairs(folder?: string): Promise<Record<string, PairScore>> {
  const scores: Record<string, PairScore> = {};
  for (const file of FILES) {
    const all = parse<Pair>(readFileSync(findBookList(file, folder)), { columns: true, bom: true });
    for (const set of new Set(all.map((pair) => pair.set))) {
      const pairs = all.filter((pair) => pair.set === set);
      const merges = await merging(pairs, set === 'crossing' ? goodbooksRecords(folder) : []);
      scores[`${file} ${set}`] = scoreOf(pairs, merges);
    }
  }
  return scores;
}

function scoreOf(pairs: readonly Pair[], merges: (pair: Pair) => boolean): PairScore {
  const inHalf = (half: Half): Pair[] => pairs.filter((pair) => halfOf(pair.title_a) === half);
  const merged = (half: Half): Share => shareOf(inHalf(half).filter(isSame), merges);
  // Only the tuned half is ever shown, or the other would be tuned on as well.
  for (const pair of process.env.SHOW_MISSES ? inHalf('tuned') : []) {
    if (merges(pair) !== isSame(pair)) console.log(pair.same, JSON.stringify(recordsOf(pair)));
  }
  return {
    merged: { tuned: merged('tuned'), heldOut: merged('heldOut') },
    confused: shareOf(
      pairs.filter((pair) => !isSame(pair)),
      merges,
    ),
  };
}

/** Prints the scores, and tells whether all different books stayed apart. */
export async function reportBookPairs(folder?: string): Promise<boolean> {
  const scores = Object.entries(await scoreBookPairs(folder));
  const row = ({ merged, confused }: PairScore): object => ({
    'tuned half': spelled(merged.tuned),
    'other half': spelled(merged.heldOut),
    'different books': spelled(confused),
  });
  console.log('Real pairs of records that merge:');
  console.table(Object.fromEntries(scores.map(([name, score]) => [name, row(score)])));
  return scores.every(([, { confused }]) => confused.part === 0);
}

function isSame({ same }: Pair): boolean {
  return same === '1';
}

/** A record is its title, a line break, and its authors. */
function recordsOf(pair: Pair): [string, string] {
  return [`${pair.title_a}\n${pair.authors_a}`, `${pair.title_b}\n${pair.authors_b}`];
}

function goodbooksRecords(folder?: string): string[] {
  const books = readBookList(findBookList(GOODBOOKS, folder));
  return books.map(({ title, authors }) => `${title}\n${authors.join(' | ')}`);
}

/** Each side of a set is one source of one library. `others` stand among the second's records. */
async function merging(
  pairs: readonly Pair[],
  others: readonly string[],
): Promise<(pair: Pair) => boolean> {
  const records = pairs.map(recordsOf);
  const titleOf = (record: string): string => record.replace(/\s*\n.*/s, '').replace(/ +/g, ' ');
  const paired = new Set(records.map(([, second]) => titleOf(second)));
  const unpaired = others.filter((record) => !paired.has(titleOf(record)));
  const sides = [
    records.map(([first]) => first),
    records.map(([, second]) => second).concat(unpaired),
  ].map((side) => [...new Set(side)]);
  const entries = sides.map((side) =>
    side.map((record, at) => {
      const [title = '', names = ''] = record.split('\n');
      const authors = names ? [names] : [];
      return entryOf({ id: String(at), title, authors, languages: [], subjects: [] });
    }),
  );
  const ids = new Map<string, string>();
  for (const { id, copies } of allBooks(await crawledLibrary(entries))) {
    for (const { slug, position } of copies) ids.set(slug + sides[Number(slug)]?.[position], id);
  }
  return (pair) => {
    const [first, second] = recordsOf(pair);
    return ids.get(`0${first}`) === ids.get(`1${second}`);
  };
}
