import type { SetField } from '../book-sets.js';
import type { TextField } from '../search-request.js';
import { fold, isUnspaced, terms, words } from '../text/analyzer.js';
import { toIsbn13 } from '../text/isbn.js';
import {
  allOf,
  anyOf,
  EVERYTHING,
  type Field,
  group,
  NAME_FIELDS,
  type Phrase,
  type Query,
} from './query.js';
import type { Operand } from './query-tokens.js';

/** What one piece of text asks for in a field. `Spider-Man` is two queries, and `--` none. */
export function queriesOf(operand: Operand, field: Field | undefined): Query[] {
  if (operand.kind === 'everything') return [EVERYTHING];
  if (field === 'status' || field === 'shelf' || field === 'available')
    return [setQuery(operand, field)];
  if (operand.kind === 'text' && operand.prefix && operand.text === '') {
    return [field ? { kind: 'present', field } : EVERYTHING];
  }
  switch (field) {
    case 'year':
      return yearQueries(operand);
    case 'rating':
      return ratingQueries(operand);
    case 'source':
    case 'language':
    case 'format':
    case 'isbn': {
      const prefix = operand.kind === 'text' && operand.prefix === true;
      return [{ kind: 'value', field, value: operand.text, prefix }];
    }
    default:
      return textQueries(operand, field);
  }
}

type Written = Exclude<Operand, { kind: 'everything' }>;

function setQuery(operand: Written, field: SetField): Query {
  const without = (name: string, prefix: boolean): Query =>
    group([{ occur: 'not', query: { kind: 'set', field, name, prefix } }]);
  if (field === 'status' && fold(operand.text) === 'none') return without('', true);
  if (field === 'status' && fold(operand.text) === 'unread') return without('read', false);
  const prefix = operand.kind === 'text' && operand.prefix === true;
  return { kind: 'set', field, name: operand.text, prefix };
}

/** A number means the ratings that round to it in half stars, since an average is seldom whole. */
function ratingQueries(operand: Written): Query[] {
  const field = 'rating';
  if (operand.kind === 'range')
    return [{ kind: 'range', field, from: operand.from, to: operand.to }];
  if (!/^\d(?:\.\d+)?$/.test(operand.text)) return wordsOf(`rating ${operand.text}`);
  const stars = Number(operand.text);
  const margin = Number.isInteger(2 * stars) ? 0.25 : 0.05;
  return [{ kind: 'range', field, from: stars - margin, to: stars + margin - 0.001 }];
}

function yearQueries(operand: Written): Query[] {
  const field = 'year';
  if (operand.kind === 'range')
    return [{ kind: 'range', field, from: operand.from, to: operand.to }];
  if (!/^-?\d+$/.test(operand.text)) return wordsOf(`year ${operand.text}`);
  const unknownDigits = operand.kind === 'text' && operand.prefix ? 4 - operand.text.length : 0;
  const span = 10 ** Math.max(unknownDigits, 0);
  const from = Number(operand.text) * span;
  return [{ kind: 'range', field, from, to: from + span - 1 }];
}

function textQueries(operand: Written, field: TextField | undefined): Query[] {
  if (operand.kind === 'range') {
    const open = operand.from === -Infinity && operand.to === Infinity;
    return open && field ? [{ kind: 'present', field }] : wordsOf(operand.text, field);
  }
  if (!field && toIsbn13(operand.text)) return [isbnOrPhrase(operand.text)];
  const named = NAME_FIELDS.find((one) => one === field);
  if (named && operand.kind === 'quoted' && /^=./.test(operand.text)) {
    return [{ kind: 'value', field: named, value: operand.text.slice(1), prefix: false }];
  }
  if (operand.kind === 'quoted') return phraseQueries(operand, field);
  if (operand.wild && !isUnspaced(operand.text)) return wildQueries(operand.text, field);
  const queries = wordsOf(operand.text, field);
  const last = queries.at(-1);
  if (last?.kind !== 'word') return queries;
  if (operand.prefix) return queries.with(-1, { ...last, prefix: 'typed' });
  return operand.edits === undefined
    ? queries
    : queries.with(-1, { ...last, edits: operand.edits });
}

/** Authors are indexed with the given name first, so `"King, Stephen"` is also tried that way. */
function phraseQueries(
  { text, slop }: Operand & { kind: 'quoted' },
  field: TextField | undefined,
): Query[] {
  const phrase: Phrase = { kind: 'phrase', terms: terms(text), field, slop, quoted: true };
  if (phrase.terms.length === 0) return [];
  const [surname = [], given = []] = text.split(',').map((part) => terms(part));
  const mayBeName = (field ?? 'author') === 'author' && surname.length > 0 && given.length > 0;
  if (!mayBeName) return [phrase];
  return [anyOf([phrase, { ...phrase, terms: [...given, ...surname], field: 'author' }])];
}

/** A closing `?` is mostly a question's. Only after a field may it stand for a letter as well. */
function wildQueries(text: string, field: TextField | undefined): Query[] {
  const pattern: Query = { kind: 'word', term: fold(text), field, wild: true };
  if (!/^[^*?]+\?+$/.test(text)) return [pattern];
  const asWords = wordsOf(text, field);
  return field ? [anyOf([allOf(asWords), pattern])] : asWords;
}

/** A title may be a number that happens to have a valid check digit. */
export function isbnOrPhrase(text: string): Query {
  return anyOf([
    { kind: 'value', field: 'isbn', value: text, prefix: false },
    { kind: 'phrase', terms: terms(text), slop: 0, quoted: true },
  ]);
}

export function wordsOf(text: string, field?: TextField): Query[] {
  return words(text).map((word) =>
    isUnspaced(word)
      ? { kind: 'phrase', terms: terms(word), field, slop: 0, quoted: false }
      : { kind: 'word', term: word, field },
  );
}
