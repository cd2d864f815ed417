import type { IdSet } from '../../base/typed-lists/id-sets.js';
import { increment } from '../../base/typed-lists/int-lists.js';

export const WORST_GRADE = 255;

/** The indexes in `grades` of the `most` lowest, ascending. Among equals the earlier are taken. */
export function shortlist(grades: Uint8Array, most: number): IdSet {
  const counts = new Int32Array(WORST_GRADE + 1);
  for (let at = 0; at < grades.length; at++) increment(counts, grades[at] ?? 0);
  const chosen = new Int32Array(Math.min(most, grades.length));
  let limit = 0;
  let atLimit = chosen.length;
  while (atLimit > (counts[limit] ?? Infinity)) atLimit -= counts[limit++] ?? 0;

  for (let at = 0, count = 0; count < chosen.length; at++) {
    const grade = grades[at] ?? 0;
    if (grade < limit || (grade === limit && atLimit-- > 0)) chosen[count++] = at;
  }
  return chosen;
}
