import { isPlain } from './plainness.js';
import { leavesOf } from './query.js';
import { parseQuery } from './query-parser.js';

export interface PlainQuery {
  /**
   * What a source is asked for. Empty if the query has nothing that its search would understand.
   */
  readonly words: string;
  /** The clauses that were left out, and that its hits must still meet. */
  readonly conditions: readonly string[];
}

const VALUE = String.raw`(?:"[^"]*"|\[[^\]]*\]|\([^)]*\)|[^\s)]+)`;
const CONDITION = new RegExp(
  String.raw`(?<=^|[\s(])(?:(?:-(?=[\p{L}"(])|NOT\s+)(?:\w+:)?|\+?(?:language|format|source|year|[Rr]ating|[Ss]tatus|[Ss]helf|STATUS|SHELF):)${VALUE}`,
  'gu',
);
const SYNTAX =
  /\b(?:title|author|series|subject|publisher|isbn):(?=\S)|\b(?:AND|OR)\b|&&|\|\||\*:\*|[~^][\d.]*|["()*]|(?<!\S)\+/g;

/**
 * Sources don't speak our query language, so they get the words alone, spelled as they were typed.
 */
export function plainWords(query: string): PlainQuery {
  // A source that matches substrings finds `Eclipse (Twilight, #3)` only with its brackets.
  const parsed = parseQuery(query);
  if (isPlain(parsed)) return { words: query.trim().replace(/\s+/g, ' '), conditions: [] };
  const words = query.replace(CONDITION, ' ').replace(SYNTAX, ' ').replace(/\s+/g, ' ').trim();
  if (!/\bOR\b|\|\|/.test(query)) return { words, conditions: query.match(CONDITION) ?? [] };
  // Beside an alternative, a clause needn't hold for every hit. But a source knows nothing of a
  // reader's shelves, so then its hits must match the whole query.
  const namesSet = leavesOf(parsed.query).some(({ kind }) => kind === 'set');
  return { words, conditions: namesSet ? [query] : [] };
}
