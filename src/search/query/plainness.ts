import type { Clause, Query, Word } from './query.js';
import type { Parsed } from './query-parser.js';

const PLAIN_TOKENS: ReadonlySet<string> = new Set(['text', 'open', 'close']);

/** Whether it is words alone, with no syntax and no `mm`. Brackets round them change nothing. */
export function isPlain({ query, uses }: Parsed): boolean {
  if (query.kind === 'group' && query.least !== undefined) return false;
  const clauses = clausesOf(query);
  return (
    clauses.length > 0 && clauses.every(isBare) && [...uses].every((kind) => PLAIN_TOKENS.has(kind))
  );
}

export function clausesOf(query: Query): readonly Clause[] {
  return query.kind === 'group' ? query.clauses : [{ occur: 'must', query }];
}

export function isAsTyped(word: Word): boolean {
  return word.prefix !== 'typed' && word.edits === undefined && !word.wild;
}

function isBare({ query }: Clause): boolean {
  return query.kind === 'word' ? isAsTyped(query) : query.kind === 'phrase' && !query.quoted;
}
