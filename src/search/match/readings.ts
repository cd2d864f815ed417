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
import { parseQuery } from '../query/query-parser.js';
import type { SearchRequest } from '../search-request.js';
import { termId, UNKNOWN, type Vocabulary } from '../segment/vocabulary.js';
import { isUnspaced } from '../text/analyzer.js';
import { STOP_WORDS } from '../text/stop-words.js';

const TWO_TYPOS_FROM = 8;
const MAX_INITIALS = 4;
const MAX_LOOSE_CHARACTERS = 16;
const WILDCARDS = /[*?]+(?=[\p{L}\p{N}])|(?<=[\p{L}\p{N}])[*?]+/gu;
const PLAIN_TOKENS: ReadonlySet<string> = new Set(['text', 'open', 'close']);

/** Ways to read what was typed, from the strictest. A search takes the first that finds a book. */
export function* readingsOf(request: SearchRequest, vocabulary: Vocabulary): Generator<Query> {
  const text = request.query ?? '';
  const { query, uses } = parseQuery(text, request);
  if (request.matching === 'literal') return yield query;
  const plain =
    request.minimumMatch === undefined &&
    isPlain(query) &&
    [...uses].every((kind) => PLAIN_TOKENS.has(kind));
  const typed = completed(query, (word) => !word.field);
  const mayBeTitle = !plain && query.kind !== 'everything';
  yield mayBeTitle ? anyOf([typed, { kind: 'literal', title: text }]) : typed;

  // `M*A*S*H hooker`
  if (leavesOf(query).some((leaf) => leaf.kind === 'word' && leaf.wild)) {
    const spaced = parseQuery(text.replace(WILDCARDS, ' '), request).query;
    return yield completed(spaced, (word) => !word.field);
  }

  // `TO BE OR NOT TO BE shakespeare`
  const hasOperator = uses.has('AND') || uses.has('OR') || uses.has('NOT');
  if (hasOperator && !uses.has('excluded') && !uses.has('quoted') && !uses.has('field')) {
    yield completed(allOf(wordsOf(text)), () => true);
  }
  yield* forgivingReadings(query, plain, vocabulary);

  // `Mort (Discworld, #4; Death, #1)`, as pasted from a book site.
  const remark = text.indexOf(' (');
  const title = plain && remark > 0 && text.includes('#', remark) && wordsOf(text.slice(0, remark));
  if (title) yield allOf(title);
}

function* forgivingReadings(
  query: Query,
  plain: boolean,
  vocabulary: Vocabulary,
): Generator<Query> {
  const isUnknown = (word: Word): boolean => termId(vocabulary, word.term) === UNKNOWN;
  const forgiving = (from: Query, suspect: (word: Word) => boolean, mostEdits: number): Query =>
    mapWords(
      completed(from, (word) => !word.field || suspect(word)),
      (word) => (suspect(word) ? forgiven(word, mostEdits, vocabulary) : word),
    );
  const unknown = soughtWords(query).filter(isUnknown);
  if (unknown.length > 0) yield forgiving(query, isUnknown, 1);

  // A typo can make another real word. But whoever writes syntax means the real words in it.
  const loose = plain ? group(clausesOf(query).flatMap(byCharacter)) : query;
  if (plain && clausesOf(loose).length > 1) yield lenient(forgiving(loose, () => true, 1));
  if (unknown.length === 1 && unknown.some(({ term }) => term.length >= TWO_TYPOS_FROM)) {
    yield forgiving(query, isUnknown, 2);
  }
}

function clausesOf(query: Query): readonly Clause[] {
  return query.kind === 'group' ? query.clauses : [{ occur: 'must', query }];
}

function isPlain(whole: Query): boolean {
  const clauses = clausesOf(whole);
  const isBare = ({ query }: Clause): boolean =>
    query.kind === 'word' ? isAsTyped(query) : query.kind === 'phrase' && !query.quoted;
  return clauses.length > 0 && clauses.every(isBare);
}

/** Frees the characters of a Chinese word from their order: it may be a title and a name. */
function byCharacter(clause: Clause): Clause[] {
  const terms = clause.query.kind === 'phrase' ? clause.query.terms : [];
  if (terms.length < 3 || terms.length > MAX_LOOSE_CHARACTERS) return [clause];
  return terms.map((term) => ({ ...clause, query: { kind: 'word', term } }));
}

function isAsTyped(word: Word): boolean {
  return word.prefix !== 'typed' && word.edits === undefined && !word.wild;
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
function forgiven(word: Word, mostEdits: number, vocabulary: Vocabulary): Query {
  const { term, field } = word;
  if (term.length < 2 || /\d/.test(term) || isUnspaced(term)) return word;
  const spellings = Array.from({ length: term.length - 1 }, (_, at) => [
    term.slice(0, at + 1),
    term.slice(at + 1),
  ]);
  if (term.length > 2 && term.length <= MAX_INITIALS) spellings.push([...term]);
  const phrases = spellings
    .filter((terms) => terms.every((part) => termId(vocabulary, part) !== UNKNOWN))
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
