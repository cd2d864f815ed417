import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ListedBook } from '../../support/book-lists.js';
import { titleOf, typedWords } from './listed-text.js';

/** Where Debian's `codespell` has its dictionaries. */
const CODESPELL = process.env.CODESPELL_DATA ?? '/usr/lib/python3/dist-packages/codespell_lib/data';

export type Replacements = ReadonlyMap<string, readonly string[]>;

export interface WordLists {
  /** By the right spelling. */
  readonly misspellings: Replacements;
  /** British by American, and the reverse. */
  readonly overseas: Replacements;
  /** The words of all titles, as often as they occur. */
  readonly prose: readonly string[];
  /** Those that occur several times. */
  readonly common: ReadonlySet<string>;
}

export function readWordLists(books: readonly ListedBook[]): WordLists | undefined {
  if (!existsSync(join(CODESPELL, 'dictionary.txt'))) return undefined;
  const british = pairsIn('dictionary_en-GB_to_en-US.txt');
  const prose = books
    .flatMap((book) => typedWords(titleOf(book)))
    .filter((word) => /^\p{L}+$/u.test(word));
  const counts = new Map<string, number>();
  for (const word of prose) counts.set(word, (counts.get(word) ?? 0) + 1);
  return {
    misspellings: replacementsOf(pairsIn('dictionary.txt').map(([wrong, right]) => [right, wrong])),
    overseas: bothWays(british),
    prose,
    common: new Set(prose.filter((word) => (counts.get(word) ?? 0) > 1)),
  };
}

type Pair = readonly [string, string];

export function bothWays(pairs: readonly Pair[]): Replacements {
  return replacementsOf([...pairs, ...pairs.map(([one, other]): Pair => [other, one])]);
}

function replacementsOf(pairs: readonly Pair[]): Replacements {
  const map = new Map<string, string[]>();
  for (const [word, other] of pairs) map.set(word, [...(map.get(word) ?? []), other]);
  return map;
}

/** Its lines are `wrong->right`. Those with several corrections are left out. */
function pairsIn(name: string): Pair[] {
  const lines = readFileSync(join(CODESPELL, name), 'utf8').matchAll(/^([a-z]+)->([a-z]+)$/gm);
  return Array.from(lines, ([, from = '', to = '']) => [from, to]);
}
