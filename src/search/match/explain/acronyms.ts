import type { Searched } from '../../segment/part.js';
import { holding } from '../value-matchers.js';
import type { Typed } from './typed-words.js';

const ACRONYM = /^[a-z]{3,8}$/;
const MOST_TRIED = 3;

export interface Acronym {
  /** Which typed word it is. */
  readonly at: number;
  /** The terms that it stands for, with spaces between. */
  readonly name: string;
}

/** The series among the searched books that a typed word abbreviates, as `lotr` and `asoiaf` do. */
export function acronymsIn({ words }: Typed, { segment, among }: Searched): Acronym[] {
  const { vocabulary, columns, texts, all } = segment;
  const names = texts.find(({ owners }) => owners === columns.series.rows);
  if (!names) return [];
  const { starts, items } = names.terms;
  const found: Acronym[] = [];
  const tried = [...words.entries()].filter(([, { term, slight }]) => !slight && ACRONYM.test(term));
  for (const [at, { term }] of tried.slice(0, MOST_TRIED)) {
    for (let row = 0; row < starts.length - 1; row++) {
      const end = starts[row + 1] ?? 0;
      const start = end - term.length;
      // The name may have one word more at its start, which is mostly an article.
      const skipped = start - (starts[row] ?? 0);
      if (skipped < 0 || skipped > 1 || vocabulary[items[start] ?? 0]?.[0] !== term[0]) continue;
      const name = Array.from(items.subarray(start, end), (id) => vocabulary[id] ?? '');
      if (name.some((word, letter) => word[0] !== term[letter])) continue;
      const books = holding(columns.series.rows, row, columns.series.counts[row] ?? 0, all);
      if (among(books).length > 0) found.push({ at, name: name.join(' ') });
    }
  }
  return found;
}
