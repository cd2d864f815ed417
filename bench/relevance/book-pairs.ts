import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { likenessOf } from '../../src/aggregate/merge/likeness.js';
import { Merger } from '../../src/aggregate/merge/merger.js';
import { cleanMetadata } from '../../src/aggregate/metadata/clean-metadata.js';
import { percent } from './crawled-library.js';

export const BOOK_PAIRS = 'book-pairs.csv';
const TARGETS = { shops: 0.94, libraries: 0.88 };

type Pair = Readonly<
  Record<'set' | 'same' | 'title_a' | 'authors_a' | 'title_b' | 'authors_b', string>
>;

/**
 * Prints how many real pairs of records merge by title and author alone, and tells whether the
 * targets are met. The rules were tuned on the first, third, fifth… pair of each set.
 */
export function reportBookPairs(path: string): boolean {
  const pairs = parse<Pair>(readFileSync(path), { columns: true, bom: true });
  const table: Record<string, object> = {};
  let met = true;
  for (const [set, target] of Object.entries(TARGETS)) {
    const all = pairs.filter((pair) => pair.set === set);
    const half = (side: number): Pair[] => all.filter((_, at) => at % 2 === side);
    const [tuned, heldOut] = [tally(half(0), '1'), tally(half(1), '1')];
    table[`${set}: the same book`] = {
      'tuned half': tuned.text,
      'other half': heldOut.text,
      target: `${100 * target}%`,
    };
    const different = tally(all, '0');
    if (different.count > 0) {
      table[`${set}: different books`] = {
        'tuned half': tally(half(0), '0').text,
        'other half': tally(half(1), '0').text,
        target: 'none',
      };
    }
    met &&= heldOut.merged >= target * heldOut.count && different.merged === 0;
  }
  console.log('Real pairs of records that merge:');
  console.table(table);
  return met;
}

function tally(
  all: readonly Pair[],
  same: string,
): { merged: number; count: number; text: string } {
  const pairs = all.filter((pair) => pair.same === same);
  const [merged, count] = [pairs.filter(merges).length, pairs.length];
  return { merged, count, text: `${percent(merged, count, 1)} (${merged} of ${count})` };
}

function merges({ title_a, authors_a, title_b, authors_b }: Pair): boolean {
  const merger = new Merger(2);
  const add = (title: string, name: string, source: number): void => {
    const entry = { id: '', title, authors: [{ name }], links: [] };
    merger.add(likenessOf(entry, cleanMetadata(entry)), source);
  };
  add(title_a, authors_a, 0);
  add(title_b, authors_b, 1);
  merger.mergeAtOnce();
  return merger.bookOf(1) === 0;
}
