// Floors for the halves that the rules were not tuned on. `npm run bench:relevance` has the figures.
import { describe, expect, it } from 'vitest';
import { scoreBookPairs } from '../../bench/relevance/book-pairs.js';
import { scoreFileNames } from '../../bench/relevance/file-names.js';
import { lacks, materialDir } from '../support/prerequisites.js';

const rate = ({ part, whole }) => part / whole;

describe.skipIf(lacks(materialDir, 'OPDS_TEST_MATERIAL'))('real', { timeout: 120_000 }, () => {
  it('pairs of records merge, and different books stay apart', async () => {
    const scores = await scoreBookPairs(materialDir);
    const floors = {
      'book-pairs.csv shops': 0.98,
      'book-pairs.csv libraries': 0.95,
      'more-book-pairs.csv crossing': 0.93,
      'more-book-pairs.csv shops': 0.9,
      'more-book-pairs.csv fantasy': 0.33,
    };
    for (const [set, floor] of Object.entries(floors)) {
      expect(rate(scores[set].merged.heldOut), set).toBeGreaterThanOrEqual(floor);
      // That list calls one memoir and its signed copy different books.
      expect(scores[set].confused.part, set).toBe(set === 'more-book-pairs.csv shops' ? 1 : 0);
    }
  });

  it('file names give their series, number, title and author', async () => {
    const scores = await scoreFileNames(materialDir);
    const floors = { series: 0.9, number: 0.9, 'title and author': 0.55 };
    for (const [field, floor] of Object.entries(floors)) {
      expect(rate(scores[field].heldOut), field).toBeGreaterThanOrEqual(floor);
    }
  });
});
