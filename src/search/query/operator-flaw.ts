import { type Token, tokensOf } from './query-tokens.js';

/** A word, phrase, range or bracket, with the field and the signs before it. */
interface Condition {
  /** The operator that joins it to the condition before. */
  readonly operator?: 'AND' | 'OR';
  readonly isExcluded?: boolean;
  readonly field?: Token & { kind: 'field' };
  readonly value?: Token;
}

/** Finds conditions that lack an operator between them where the writer probably meant one. */
export function operatorFlaw(text: string): string | undefined {
  if (hasUnjoinedLines(text)) {
    return 'Two lines have no operator between them. Put OR there for either, or AND for both.';
  }
  return levelsOf(tokensOf(text))
    .map((level) => repeatedField(level) ?? unquotedName(level) ?? unclearAlternative(level))
    .find(Boolean);
}

function hasUnjoinedLines(text: string): boolean {
  const lines = text
    .replace(/"[^"]*"/g, 'phrase')
    .split(/[\r\n]/)
    .map((line) => tokensOf(line).map(({ kind }) => kind))
    .filter((kinds) => kinds.length > 0);
  return lines.slice(1).some(([first = ''], before) => {
    const last = lines[before]?.at(-1) ?? '';
    return !['AND', 'OR', 'NOT', 'open'].includes(last) && !['AND', 'OR', 'close'].includes(first);
  });
}

/** The conditions outside all brackets, and those directly inside each pair of brackets. */
function levelsOf(tokens: readonly Token[]): Condition[][] {
  const open: Condition[][] = [[]];
  const closed: Condition[][] = [];
  let next: Condition = {};
  for (const token of tokens) {
    next = { ...next, ...roleOf(token) };
    if (token.kind === 'close') closed.push(open.pop() ?? []);
    if (!next.value) continue;
    open.at(-1)?.push(next);
    if (token.kind === 'open') open.push([]);
    next = {};
  }
  return [...open, ...closed];
}

function roleOf(token: Token): Condition {
  switch (token.kind) {
    case 'AND':
    case 'OR':
      return { operator: token.kind };
    case 'NOT':
    case 'excluded':
      return { isExcluded: true };
    case 'field':
      return { field: token };
    case 'close':
    case 'required':
    case 'boost':
      return {};
    default:
      return { value: token };
  }
}

/** `subject:horror subject:crime` asks for books that are both, and mostly means either. */
function repeatedField(level: readonly Condition[]): string | undefined {
  let previous: Condition['field'];
  for (const { operator, isExcluded, field } of level) {
    if (field && previous && field.field === previous.field && !operator && !isExcluded) {
      return `${field.text}: stands twice in a row. Put OR between them for either, or AND for both.`;
    }
    if (field || operator) previous = isExcluded ? undefined : field;
  }
  return undefined;
}

/**
 * A field takes one word. `author:stephen king` still finds his books, since `king` may be in any
 * field. But after a minus or beside OR, the second word becomes a condition for the whole query.
 */
function unquotedName(level: readonly Condition[]): string | undefined {
  const hasAlternative = level.some(({ operator }) => operator === 'OR');
  for (const [at, { field, value, isExcluded }] of level.entries()) {
    const next = level[at + 1];
    if (!field || value?.kind !== 'text' || next?.value?.kind !== 'text') continue;
    if (next.operator || next.field || next.isExcluded || !(hasAlternative || isExcluded)) continue;
    return `${field.text}: takes one word. Put several in quotes, as in ${field.text}:"${value.text} ${next.value.text}".`;
  }
  return undefined;
}

/** `a OR b c` is read as `(a OR b) c`, and is as often meant as `a OR (b c)`. */
function unclearAlternative(level: readonly Condition[]): string | undefined {
  const joined = level.filter(({ isExcluded, operator }) => operator || !isExcluded).slice(1);
  return level.some(({ operator }) => operator === 'OR') && joined.some(({ operator }) => !operator)
    ? 'It is unclear what OR joins. Put words that belong together in quotes or brackets.'
    : undefined;
}
