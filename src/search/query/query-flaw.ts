import { FILE_FORMATS } from '../../opds/file-formats.js';
import { QueryError } from '../search-request.js';
import { toIsbn13 } from '../text/isbn.js';
import { isLanguage } from '../text/languages.js';
import { operatorFlaw } from './operator-flaw.js';
import { leavesOf, type Query, type Value } from './query.js';
import { queriesOf } from './query-operands.js';
import { parseQuery } from './query-parser.js';
import { isField, type Token, tokensOf } from './query-tokens.js';

const QUOTED = /["“„][^"“”]*["”“]/g;
const RANGE = /[[{]\s*(?:\*|-?[\d.]+)\s+TO\s+(?:\*|-?[\d.]+)\s*[\]}]/gi;
const OPERATORS: ReadonlySet<Token['kind'] | undefined> = new Set(['AND', 'OR', 'NOT']);
const RATING_ADVICE = 'rating: takes a number up to 5, or a range such as [4 TO *].';
const FORMATS = FILE_FORMATS.map(({ name }) => name);
/** Not the comma of `1,000`, nor that of `author:King, Stephen`. */
const SEPARATOR = /;|(?<!\|)\|(?!\|)|(?<!author:\(?[^\s,]+),(?!\d{3})|,\s*\w+:/i;

interface Allowed {
  /** Whether `status:` and `shelf:` may be used, as they may in a reader's own query. */
  readonly sets?: boolean;
}

/**
 * Why a query can't mean what it says, as a sentence. A search reads such a query as plain words,
 * which won't do for one that is written once and then relied on. `slugs` are those of all
 * sources, where they are known.
 */
export function flawOf(
  text: string,
  slugs?: readonly string[],
  allowed: Allowed = {},
): string | undefined {
  try {
    const { query } = parseQuery(text);
    const leaves = text.trim() ? leavesOf(query) : [];
    return (
      punctuationFlaw(text) ??
      firstOf(tokensOf(text.replace(/\\./gs, 'x')), strayFlaw) ??
      firstOf(tokensOf(text), tokenFlaw) ??
      operatorFlaw(text) ??
      (leaves.length === 0
        ? 'It has no words to search for.'
        : firstOf(leaves, (leaf) => valueFlaw(leaf, slugs, allowed)))
    );
  } catch (error) {
    if (error instanceof QueryError) return error.message;
    throw error;
  }
}

function firstOf<T>(
  items: readonly T[],
  flaw: (item: T, at: number, all: readonly T[]) => string | undefined,
): string | undefined {
  return items.map(flaw).find(Boolean);
}

function punctuationFlaw(text: string): string | undefined {
  const bare = text.replace(/\\./gs, '_').replace(QUOTED, ' _ ').replace(RANGE, ' _ ');
  if (/["“”„]/.test(bare)) return 'A quote is not closed.';
  if (/[[\]{}]/.test(bare)) return 'A range is written as in year:[1900 TO 1950].';
  let depth = 0;
  for (const [bracket] of bare.matchAll(/[()]/g)) {
    depth += bracket === '(' ? 1 : -1;
    if (depth < 0) return 'A bracket is closed that was not opened.';
  }
  if (depth > 0) return 'A bracket is not closed.';
  if (/(?:^|[\s(])'[^']*\s[^']*'(?:$|[\s)])|:'/.test(bare)) return 'A phrase needs double quotes.';
  if (SEPARATOR.test(bare)) return 'A list is written with OR, as in subject:(horror OR crime).';
  const names = Array.from(bare.matchAll(/([\p{L}\p{N}_.]+)(\s*)[:=：]/gu));
  const [written, name = ''] =
    names.find(([all, name = '']) => !isField(name) || all !== `${name}:`) ?? [];
  if (written === undefined) return undefined;
  if (isField(name)) return `A field is written as ${name}:word.`;
  return `"${name}" is not a field. Use title, author, series, subject, publisher, description, language, format, source, isbn, year or rating, or put the words in quotes.`;
}

/** Syntax that a slip has turned into text: `"subject:horror"`, `–subject:horror`, `a & b`. */
function strayFlaw(token: Token, _at: number, tokens: readonly Token[]): string | undefined {
  if (token.kind !== 'text' && token.kind !== 'quoted') return undefined;
  const [, name] =
    [...token.text.matchAll(/(\w+):\S/g)].find(([, name = '']) => isField(name)) ?? [];
  if (name) {
    return token.kind === 'quoted'
      ? `${name}: is not a field inside quotes. Quote the value alone, as in ${name}:"two words".`
      : `${name}: is not a field in the middle of "${token.text}". Only a space, a bracket or a plain minus may stand before it.`;
  }
  const isSign = token.kind === 'text' && /^[^\p{L}\p{N}]+$/u.test(token.text);
  return isSign && hasField(tokens)
    ? `"${token.text}" is not an operator. Use AND, OR or NOT, or put the words in quotes.`
    : undefined;
}

function hasField(tokens: readonly Token[]): boolean {
  return tokens.some(({ kind }) => kind === 'field');
}

function tokenFlaw(token: Token, at: number, tokens: readonly Token[]): string | undefined {
  const [before, next] = [tokens[at - 1], tokens[at + 1]];
  const isLast = !next || next.kind === 'close' || next.kind === 'AND' || next.kind === 'OR';
  switch (token.kind) {
    case 'AND':
    case 'OR':
      return isLast || !before || before.kind === 'open' || OPERATORS.has(before.kind)
        ? `${token.text} needs something on both sides.`
        : undefined;
    case 'NOT':
      return isLast ? 'NOT needs something after it.' : undefined;
    case 'field':
      if (isLast) return `${token.text}: needs a value.`;
      return fieldFlaw(token, next);
    case 'text':
      return /^or$/i.test(token.text) || (/^(?:and|not)$/i.test(token.text) && hasField(tokens))
        ? `"${token.text}" is an ordinary word. Write ${token.text.toUpperCase()}, or put the words in quotes.`
        : undefined;
    default:
      return undefined;
  }
}

function fieldFlaw({ field, text }: Token & { kind: 'field' }, value: Token): string | undefined {
  if (value.kind === 'range' && field !== 'year' && field !== 'rating' && /\d/.test(value.text)) {
    return 'A range works on year: and rating: alone.';
  }
  if (value.kind !== 'text' && value.kind !== 'quoted') return undefined;
  const queries = queriesOf(value, field);
  if (queries.length === 0) return `${text}: needs a value.`;
  if (!queries.some(({ kind }) => kind === 'word')) return undefined;
  if (field === 'year') return 'year: takes a number, or a range such as [1900 TO 1950].';
  return field === 'rating' ? RATING_ADVICE : undefined;
}

function setFlaw(field: string, allowed: Allowed): string | undefined {
  if (field === 'available') return 'available: changes from one minute to the next.';
  return allowed.sets ? undefined : `${field}: differs from reader to reader.`;
}

function valueFlaw(
  leaf: Query,
  slugs: readonly string[] | undefined,
  allowed: Allowed,
): string | undefined {
  if (leaf.kind === 'range' && leaf.from > leaf.to)
    return `A range of ${leaf.field}s runs backwards.`;
  if (leaf.kind === 'range' && leaf.field === 'rating' && leaf.from > 5) return RATING_ADVICE;
  if (leaf.kind === 'set') return setFlaw(leaf.field, allowed);
  if (leaf.kind !== 'value' || leaf.prefix) return undefined;
  switch (leaf.field) {
    case 'isbn':
      return toIsbn13(leaf.value) ? undefined : `"${leaf.value}" is not a valid ISBN.`;
    case 'language':
      return isLanguage(leaf.value)
        ? undefined
        : `"${leaf.value}" is not a language. Use its code or its English name, as in language:de or language:german.`;
    case 'format':
      return unlistedFlaw(leaf, FORMATS);
    case 'source':
      return slugs && unlistedFlaw(leaf, slugs);
    default:
      return undefined;
  }
}

function unlistedFlaw({ field, value }: Value, known: readonly string[]): string | undefined {
  return known.includes(value.toLowerCase())
    ? undefined
    : `"${value}" is not a ${field}. There are ${known.join(', ')}.`;
}
