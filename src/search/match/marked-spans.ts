import type { Phrase, Query, Word } from '../query/query.js';
import { parseQuery } from '../query/query-parser.js';
import type { SearchRequest, TextField } from '../search-request.js';
import { termId } from '../segment/vocabulary.js';
import { isUnspaced, terms } from '../text/analyzer.js';
import { queryAsTyped } from './rewrites.js';
import { TermTest } from './term-test.js';

export type Span = [start: number, end: number];

const WORD = /[\p{L}\p{N}][\p{L}\p{N}\p{M}]*(?:['’][\p{L}\p{M}]+)*(?:\+\+|#)?/gu;
const CHARACTER = /\P{M}\p{M}*/gu;

/** Finds where a field's text has the words that a query asks for. It is Solr's highlighting. */
export function spanFinder(
  request: Pick<SearchRequest, 'query' | 'fields' | 'operator'>,
  requireFieldMatch: boolean,
): (text: string, field: TextField) => Span[] {
  const { query = '', fields } = request;
  const sought = soughtIn(queryAsTyped(query, parseQuery(query, request)));
  return (text, field) => {
    const isForField = (leaf: Word | Phrase): boolean =>
      leaf.field ? leaf.field === field : !fields || field in fields;
    return markedSpans(text, field, requireFieldMatch ? sought.filter(isForField) : sought);
  };
}

/** In the order of the text, which is searched as a vocabulary of its own. */
function markedSpans(text: string, field: TextField, sought: readonly (Word | Phrase)[]): Span[] {
  const tokens = spansIn(text).flatMap((span) =>
    terms(text.slice(...span)).map((term) => ({ term, span })),
  );
  const vocabulary = [...new Set(tokens.map(({ term }) => term))].sort();
  const ids = tokens.map(({ term }) => termId(vocabulary, term));
  const marked = new Set<number>();
  for (const leaf of sought) {
    const words = leaf.kind === 'word' ? [leaf] : leaf.terms.map((term) => ({ term }));
    const tests = words.map((word) => new TermTest(word, vocabulary));
    const slop = leaf.kind === 'phrase' ? leaf.slop : 0;
    for (let first = 0; first < ids.length; first++) {
      for (const at of runFrom(first, ids, tests, slop, field === 'description')) marked.add(at);
    }
  }
  return [...new Set(tokens.filter((_, at) => marked.has(at)).map(({ span }) => span))];
}

function runFrom(
  first: number,
  ids: readonly number[],
  tests: readonly TermTest[],
  slop: number,
  isKeyword: boolean,
): number[] {
  const run: number[] = [];
  const end = Math.min(ids.length, first + tests.length + slop);
  for (let at = first; at < end && run.length < tests.length; at++) {
    if (tests[run.length]?.quality(ids[at] ?? 0, isKeyword)) run.push(at);
    else if (at === first) break;
  }
  return run.length === tests.length ? run : [];
}

function spansIn(text: string): Span[] {
  return Array.from(text.matchAll(WORD)).flatMap(({ 0: word, index }) => {
    const pieces = isUnspaced(word) ? [...word.matchAll(CHARACTER)] : [{ 0: word, index: 0 }];
    return pieces.map(
      (piece): Span => [index + piece.index, index + piece.index + piece[0].length],
    );
  });
}

function soughtIn(query: Query): (Word | Phrase)[] {
  if (query.kind === 'word' || query.kind === 'phrase') return [query];
  if (query.kind !== 'group') return [];
  return query.clauses.flatMap(({ occur, query }) => (occur === 'not' ? [] : soughtIn(query)));
}
