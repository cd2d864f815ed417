import { clausesOf, isAsTyped, isPlain } from '../query/plainness.js';
import {
  allOf,
  anyOf,
  type Clause,
  group,
  leavesOf,
  type Query,
  type Word,
} from '../query/query.js';
import { wordsOf } from '../query/query-operands.js';
import { type Parsed, parseQuery } from '../query/query-parser.js';
import type { SearchRequest } from '../search-request.js';
import { isUnspaced } from '../text/analyzer.js';
import { STOP_WORDS } from '../text/stop-words.js';
import type { KnownTerms } from './searched.js';

const TWO_TYPOS_FROM = 8;
const MAX_INITIALS = 4;
const MAX_LOOSE_CHARACTERS = 16;
const WILDCARDS = /[*?]+(?=[\p{L}\p{N}])|(?<=[\p{L}\p{N}])[*?]+/gu;

export interface Rewrite {
  readonly query: Query;
  /** The words that this rewrite treats as mistyped. */
  readonly suspects?: readonly string[];
}

/** The last word may be unfinished, and what looks like syntax may be a title. */
export function queryAsTyped(text: string, parsed: Parsed): Query {
  const typed = completed(parsed.query, (word) => !word.field);
  const mayBeTitle = !isPlain(parsed) && parsed.query.kind !== 'everything';
  return mayBeTitle ? anyOf([typed, { kind: 'literal', title: text }]) : typed;
}

/**
 * For a strict search that finds nothing as typed: rewritten queries, from the strictest. It takes
 * the first that finds a book.
 */
export function* fallbackRewrites(
  request: SearchRequest,
  parsed: Parsed,
  known: KnownTerms,
): Generator<Rewrite> {
  const { query: text = '' } = request;
  const { query, uses } = parsed;
  const plain = isPlain(parsed);

  // `M*A*S*H hooker`
  if (leavesOf(query).some((leaf) => leaf.kind === 'word' && leaf.wild)) {
    const spaced = parseQuery(text.replace(WILDCARDS, ' '), request).query;
    return yield { query: completed(spaced, (word) => !word.field) };
  }
  // `TO BE OR NOT TO BE shakespeare`
  const hasOperator = uses.has('AND') || uses.has('OR') || uses.has('NOT');
  if (hasOperator && !uses.has('excluded') && !uses.has('quoted') && !uses.has('field')) {
    yield { query: completed(allOf(wordsOf(text)), () => true) };
  }
  yield* typoRewrites(query, plain, known);

  // `Mort (Discworld, #4; Death, #1)`, as pasted from a book site.
  const remark = text.indexOf(' (');
  const title = plain && remark > 0 && text.includes('#', remark) && wordsOf(text.slice(0, remark));
  if (title) yield { query: allOf(title) };
}

function* typoRewrites(query: Query, plain: boolean, known: KnownTerms): Generator<Rewrite> {
  const suspects = soughtWords(query)
    .map(({ term }) => term)
    .filter((term) => !known.has(term));
  const isUnknown = ({ term }: Word): boolean => suspects.includes(term);
  const mistyped = (from: Query, suspect: (word: Word) => boolean, mostEdits: number): Query =>
    mapWords(
      completed(from, (word) => !word.field || suspect(word)),
      (word) => (suspect(word) ? forgiven(word, mostEdits, known) : word),
    );
  if (suspects.length > 0) yield { query: mistyped(query, isUnknown, 1), suspects };

  // A typo can make another real word, so known words are tried too, but only in a query without
  // syntax.
  const loose = plain ? group(clausesOf(query).flatMap(byCharacter)) : query;
  if (plain && clausesOf(loose).length > 1)
    yield { query: lenient(mistyped(loose, () => true, 1)) };
  if (suspects.length === 1 && suspects.some(({ length }) => length >= TWO_TYPOS_FROM)) {
    yield { query: mistyped(query, isUnknown, 2), suspects };
  }
}

/**
 * Lets the characters of a Chinese word match in any order, since it may be a title and a name run
 * together.
 */
function byCharacter(clause: Clause): Clause[] {
  const terms = clause.query.kind === 'phrase' ? clause.query.terms : [];
  if (terms.length < 3 || terms.length > MAX_LOOSE_CHARACTERS) return [clause];
  return terms.map((term) => ({ ...clause, query: { kind: 'word', term } }));
}

/** Lets the last word be unfinished. A number is whole: `Volume 1` doesn't mean `Volume 12`. */
function completed(query: Query, may: (word: Word) => boolean): Query {
  const clauses = clausesOf(query);
  const last = clauses.at(-1);
  if (last?.query.kind !== 'word' || last.occur === 'not') return query;
  const word = last.query;
  const alternatives = last.occur === 'should' && clauses.length > 1;
  if (alternatives || !isAsTyped(word) || /\d$/.test(word.term) || !may(word)) return query;
  const finished = clauses.with(-1, { ...last, query: { ...word, prefix: 'guessed' } });
  return query.kind === 'group' && query.least ? { ...query, clauses: finished } : group(finished);
}

/** The words that may be mistyped: not excluded ones, which would then exclude more. */
function soughtWords(query: Query): Word[] {
  const found: Word[] = [];
  mapWords(query, (word) => {
    found.push(word);
    return word;
  });
  return found;
}

function mapWords(query: Query, map: (word: Word) => Query): Query {
  if (query.kind === 'word') return isAsTyped(query) ? map(query) : query;
  if (query.kind !== 'group') return query;
  const clauses = query.clauses.map((clause) =>
    clause.occur === 'not' ? clause : { ...clause, query: mapWords(clause.query, map) },
  );
  return { ...query, clauses };
}

/** The word with a typo, or as initials (`jrr`), or as two words that lack their space. */
function forgiven(word: Word, mostEdits: number, known: KnownTerms): Query {
  const { term, field } = word;
  if (term.length < 2 || /\d/.test(term) || isUnspaced(term)) return word;
  const spellings = Array.from({ length: term.length - 1 }, (_, at) => [
    term.slice(0, at + 1),
    term.slice(at + 1),
  ]);
  if (term.length > 2 && term.length <= MAX_INITIALS) spellings.push([...term]);
  const phrases = spellings
    .filter((terms) => terms.every(known.mayHave))
    .map((terms): Query => ({ kind: 'phrase', terms, field, slop: 0, quoted: false }));
  return anyOf([{ ...word, edits: term.length >= TWO_TYPOS_FROM ? mostEdits : 1 }, ...phrases]);
}

/** Stop words and single letters become optional, as long as another word is needed. */
function lenient(query: Query): Query {
  const isSlight = (clause: Clause): boolean => {
    const word = clausesOf(clause.query)[0]?.query;
    return word?.kind === 'word' && (/^\p{Ll}$/u.test(word.term) || STOP_WORDS.has(word.term));
  };
  const clauses = clausesOf(query);
  if (clauses.every(isSlight)) return query;
  return group(
    clauses.map((clause) => (isSlight(clause) ? { ...clause, occur: 'should' } : clause)),
  );
}
