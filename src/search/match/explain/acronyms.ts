import type { Searched } from '../../segment/part.js';
import type { Segment } from '../../segment/segment.js';
import { holding } from '../value-matchers.js';
import type { TypedQuery } from './typed-words.js';

const ACRONYM = /^[a-z]{3,8}$/;
const MOST_TRIED = 3;

export interface Acronym {
  /** Which typed word it is. */
  readonly at: number;
  /** The terms that it stands for, with spaces between. */
  readonly name: string;
}

/** The series among the searched books that a typed word abbreviates, as `lotr` and `asoiaf` do. */
export function acronymsIn({ words }: TypedQuery, { segment, among }: Searched): Acronym[] {
  const { rows, counts } = segment.columns.series;
  const isSearched = (row: number): boolean =>
    among(holding(rows, row, counts[row] ?? 0, segment.all)).length > 0;
  return [...words.entries()]
    .filter(([, { term, slight }]) => !slight && ACRONYM.test(term))
    .slice(0, MOST_TRIED)
    .flatMap(([at, { term }]) =>
      seriesWithInitials(term, segment).flatMap(({ row, name }) =>
        isSearched(row) ? { at, name } : [],
      ),
    );
}

function seriesWithInitials(
  letters: string,
  { vocabulary, columns, texts }: Segment,
): { row: number; name: string }[] {
  const names = texts.find(({ rowsByBook }) => rowsByBook === columns.series.rows);
  if (!names) return [];
  const { starts, items } = names.terms;
  const found = [];
  for (let row = 0; row < starts.length - 1; row++) {
    const end = starts[row + 1] ?? 0;
    const start = end - letters.length;
    // The name may have one word more at its start, which is mostly an article.
    const skipped = start - (starts[row] ?? 0);
    if (skipped < 0 || skipped > 1 || vocabulary[items[start] ?? 0]?.[0] !== letters[0]) continue;
    const name = Array.from(items.subarray(start, end), (id) => vocabulary[id] ?? '');
    if (name.every((word, at) => word[0] === letters[at]))
      found.push({ row, name: name.join(' ') });
  }
  return found;
}
