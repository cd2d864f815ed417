import { FILE_FORMATS } from '../../opds/file-formats.js';
import { QueryError } from '../search-request.js';
import { toIsbn13 } from '../text/isbn.js';
import { leavesOf, type Query, type Value } from './query.js';
import { queriesOf } from './query-operands.js';
import { parseQuery } from './query-parser.js';
import { isField, type Token, tokensOf } from './query-tokens.js';

const QUOTED = /["“„][^"“”]*["”“]/g;
const RANGE = /[[{]\s*(?:\*|-?\d+)\s+TO\s+(?:\*|-?\d+)\s*[\]}]/gi;
const OPERATORS: ReadonlySet<Token['kind'] | undefined> = new Set(['AND', 'OR', 'NOT']);
const FORMATS = FILE_FORMATS.map(({ name }) => name);
/** Not the comma of `1,000`, nor that of `author:King, Stephen`. */
const SEPARATOR = /;|(?<!\|)\|(?!\|)|(?<!author:\(?[^\s,]+),(?!\d{3})|,\s*\w+:/i;

/**
 * Why a query can't mean what it says, as a sentence. A search reads such a query as plain words,
 * which won't do for one that is written once and then relied on. `slugs` are those of all
 * sources, where they are known.
 */
export function flawOf(text: string, slugs?: readonly string[]): string | undefined {
  try {
    const { query } = parseQuery(text);
    const leaves = text.trim() ? leavesOf(query) : [];
    return (
      punctuationFlaw(text) ??
      firstOf(tokensOf(text), tokenFlaw) ??
      (leaves.length === 0
        ? 'It has no words to search for.'
        : firstOf(leaves, (leaf) => valueFlaw(leaf, slugs)))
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
  return `"${name}" is not a field. Use title, author, series, subject, publisher, description, language, format, source, isbn or year, or put the words in quotes.`;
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
      return fieldFlaw(token, next) ?? repetitionFlaw(token, tokens.slice(Math.max(at - 3, 0), at));
    case 'text':
      return /^(?:and|or|not)$/.test(token.text) && tokens.some(({ kind }) => kind === 'field')
        ? `"${token.text}" is an ordinary word. Write ${token.text.toUpperCase()}, or put the words in quotes.`
        : undefined;
    default:
      return undefined;
  }
}

function fieldFlaw({ field, text }: Token & { kind: 'field' }, value: Token): string | undefined {
  if (value.kind === 'range' && field !== 'year' && /\d/.test(value.text)) {
    return 'A range works on year: alone.';
  }
  if (value.kind !== 'text' && value.kind !== 'quoted') return undefined;
  const queries = queriesOf(value, field);
  if (queries.length === 0) return `${text}: needs a value.`;
  return field === 'year' && queries.some(({ kind }) => kind === 'word')
    ? 'year: takes a number, or a range such as [1900 TO 1950].'
    : undefined;
}

/** `subject:horror subject:crime` asks for books that are both, and mostly means either. */
function repetitionFlaw(
  { field, text }: Token & { kind: 'field' },
  before: readonly Token[],
): string | undefined {
  const [sign, previous, value] = [before.at(-3), before.at(-2), before.at(-1)];
  const isRepeated =
    previous?.kind === 'field' && previous.field === field && value?.kind !== 'open';
  const isSigned = sign?.kind === 'excluded' || sign?.kind === 'NOT';
  return isRepeated && !isSigned
    ? `${text}: stands twice in a row. Put OR between them for either, or AND for both.`
    : undefined;
}

function valueFlaw(leaf: Query, slugs: readonly string[] | undefined): string | undefined {
  if (leaf.kind === 'range' && leaf.from > leaf.to)
    return `A range of ${leaf.field}s runs backwards.`;
  if (leaf.kind === 'set') return `${leaf.field}: differs from reader to reader.`;
  if (leaf.kind !== 'value' || leaf.prefix) return undefined;
  switch (leaf.field) {
    case 'isbn':
      return toIsbn13(leaf.value) ? undefined : `"${leaf.value}" is not a valid ISBN.`;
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
