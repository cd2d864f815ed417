import { Index } from 'flexsearch';
import { type Steps, times } from '../../base/slicing/steps.js';
import {
  countsToStarts,
  type IntLists,
  increment,
  inverted,
  lengthOf,
  mapRow,
  rowOf,
} from '../../base/typed-lists/int-lists.js';
import type { TermRange, Vocabulary } from './vocabulary.js';

/** For each term, the ids of the books that have it, ascending. */
export interface Postings {
  /** In any field but the description. The list is the index's own: don't change it. */
  inMetadata(term: number): ArrayLike<number>;
  inDescription(term: number): ArrayLike<number>;
  metadataCount(range: TermRange): number;
  descriptionCount(term: number): number;
}

/** A row of terms for each book or, with `rowsByBook`, for each of the values that books have. */
interface Rows {
  readonly terms: IntLists;
  readonly rowsByBook?: IntLists;
}

/** From this length on, a typed array takes less memory than a plain one. */
const LONG_LIST = 12;
const NO_BOOKS: readonly number[] = [];

/**
 * FlexSearch holds the metadata's lists. It is asked for one term at a time, since its own
 * intersection is slow and gives no total. Descriptions have twice as many terms, which would take
 * it more memory than a million books may, so theirs are one typed array.
 */
export function* buildPostings(
  vocabulary: Vocabulary,
  metadata: readonly Rows[],
  keywords: IntLists,
): Steps<Postings> {
  const lists = yield* booksByTerm(metadata, keywords.starts.length - 1, vocabulary.length);
  const index = yield* indexOf(lists, vocabulary);
  return postings(index, vocabulary, lists.starts, yield* inverted(keywords, vocabulary.length));
}

function postings(
  index: Index,
  vocabulary: Vocabulary,
  before: Int32Array,
  described: IntLists,
): Postings {
  return {
    inMetadata: (term) =>
      before[term] === before[term + 1]
        ? NO_BOOKS
        : (index.search(vocabulary[term] ?? '', { limit: Infinity }) as ArrayLike<number>),
    inDescription: (term) => rowOf(described, term),
    metadataCount: ({ start, end }) => (before[end] ?? 0) - (before[start] ?? 0),
    descriptionCount: (term) => lengthOf(described, term),
  };
}

/** Importing whole lists is several times quicker than adding books, and wastes no room in them. */
function* indexOf(lists: IntLists, vocabulary: Vocabulary): Steps<Index> {
  // With a resolution of 1, FlexSearch keeps one list for each term and returns it without copying.
  const index = new Index({ tokenize: 'strict', resolution: 1, encode: (term: string) => [term] });
  yield* times(vocabulary.length, (term) => {
    const length = lengthOf(lists, term);
    const ids = length < LONG_LIST ? mapRow(lists, term, Number).slice() : rowOf(lists, term);
    if (length > 0) index.import('map', [[vocabulary[term], [ids]]] as unknown as string);
  });
  return index;
}

function* booksByTerm(texts: readonly Rows[], size: number, termCount: number): Steps<IntLists> {
  function* eachOnce(visit: (term: number, id: number) => void): Steps<void> {
    const lastBook = new Int32Array(termCount).fill(-1);
    const visitRow = ({ starts, items }: IntLists, row: number, id: number): void => {
      for (let at = starts[row] ?? 0; at < (starts[row + 1] ?? 0); at++) {
        const term = items[at] ?? 0;
        if (lastBook[term] !== id) visit(term, id);
        lastBook[term] = id;
      }
    };
    const visitText = ({ terms, rowsByBook }: Rows, id: number): void => {
      const end = rowsByBook?.starts[id + 1] ?? id + 1;
      for (let at = rowsByBook?.starts[id] ?? id; at < end; at++) {
        visitRow(terms, rowsByBook?.items[at] ?? at, id);
      }
    };
    yield* times(size, (id) => {
      for (const text of texts) visitText(text, id);
    });
  }

  const starts = new Int32Array(termCount + 1);
  yield* eachOnce((term) => increment(starts, term));
  countsToStarts(starts);
  const next = starts.slice();
  const items = new Int32Array(starts[termCount] ?? 0);
  yield* eachOnce((term, id) => {
    items[increment(next, term)] = id;
  });
  return { starts, items };
}
