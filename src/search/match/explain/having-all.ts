import { type IdSet, keep } from '../../../base/typed-lists/id-sets.js';
import type { Query } from '../../query/query.js';
import { Budget } from '../budget.js';
import { lookup } from '../lookup.js';
import { matching } from '../query-runner.js';
import { qualityIn, wordQuality } from '../text-matchers.js';
import type { Expansion } from './expansion.js';

/**
 * The books that match `query`, the words as typed. Most searches need no more, so it skips the
 * general matchers.
 */
export function havingAll({ segment, typed, tests }: Expansion, query: () => Query): IdSet {
  // The characters of a Chinese word must stand in a row, which posting lists don't record.
  if (typed.words.some(({ unspaced }) => unspaced))
    return matching([query()], segment, segment.all);

  const { texts } = segment;
  const scope = { segment, budget: new Budget() };
  const rarestFirst = tests
    .map((test) => ({ test, found: lookup(test, texts, scope) }))
    .sort((a, b) => a.found.cost - b.found.cost);
  let ids = segment.all;
  for (const { test, found } of rarestFirst) {
    if (ids.length === 0) break;
    const listed = found.narrow(ids);
    const quality = wordQuality(test);
    const isIn = (id: number): boolean => texts.some((text) => qualityIn(text, id, quality) > 0);
    ids = listed === ids ? keep(ids, isIn) : listed;
  }
  return ids;
}
