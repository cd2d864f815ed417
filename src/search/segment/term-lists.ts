import { Index } from 'flexsearch';
import { type Steps, times } from '../../base/slicing/steps.js';
import {
  countsToStarts,
  type IntLists,
  inverted,
  lengthOf,
  rowOf,
} from '../../base/typed-lists/int-lists.js';
import type { TermRange, Vocabulary } from './vocabulary.js';

/** For each term, the ids of the books that have it, ascending. */
export interface TermLists {
  /** In any field but the description. The list is the index's own: don't change it. */
  inMetadata(term: number): ArrayLike<number>;
  inDescription(term: number): ArrayLike<number>;
  metadataCount(range: TermRange): number;
  descriptionCount(term: number): number;
}

/**
 * FlexSearch holds the metadata's lists. It is asked for one term at a time, since its own
 * intersection is slow and gives no total. Descriptions have twice as many terms, which would take
 * it longer than a restart may, so theirs are one typed array.
 */
export function* buildTermLists(
  vocabulary: Vocabulary,
  metadataTerms: (id: number) => string[],
  keywords: IntLists,
): Steps<TermLists> {
  const grown = yield* indexOf(keywords.starts.length - 1, metadataTerms);
  const index = yield* trimmed(grown, vocabulary);
  const described = yield* inverted(keywords, vocabulary.length);
  const inMetadata = (term: number): number[] => listOf(index, vocabulary[term] ?? '');

  const before = new Int32Array(vocabulary.length + 1);
  yield* times(vocabulary.length, (term) => {
    before[term] = inMetadata(term).length;
  });
  countsToStarts(before);
  return {
    inMetadata,
    inDescription: (term) => rowOf(described, term),
    metadataCount: ({ start, end }) => (before[end] ?? 0) - (before[start] ?? 0),
    descriptionCount: (term) => lengthOf(described, term),
  };
}

function* indexOf(size: number, termsOf: (id: number) => string[]): Steps<Index> {
  const index = emptyIndex();
  yield* times(size, (id) => {
    index.add(id, termsOf(id) as unknown as string);
  });
  return index;
}

/** A list that grew by `push` has room for 16 more, and most hold one id. Copies are exact. */
function* trimmed(grown: Index, vocabulary: Vocabulary): Steps<Index> {
  const index = emptyIndex();
  yield* times(vocabulary.length, (id) => {
    const term = vocabulary[id] ?? '';
    const list = listOf(grown, term);
    if (list.length > 0) index.import('map', [[term, [list.slice()]]] as unknown as string);
  });
  return index;
}

/** With one slot for each term and ids added in order, every list is sorted. */
function emptyIndex(): Index {
  return new Index({ tokenize: 'strict', resolution: 1, encode });
}

function listOf(index: Index, term: string): number[] {
  return index.search(term, { limit: Infinity }) as number[];
}

/** Books arrive as their terms, and a search is one term. */
function encode(content: string | string[]): string[] {
  return typeof content === 'string' ? [content] : content;
}
