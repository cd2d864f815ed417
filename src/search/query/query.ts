import type { SetField } from '../book-sets.js';
import type { FacetField, TextField } from '../search-request.js';

/** A parsed query. All terms in it are folded. */
export type Query = Word | Phrase | Value | Range | InSet | Present | Literal | Everything | Group;

export interface Word {
  readonly kind: 'word';
  readonly term: string;
  /** Absent for a bare word. */
  readonly field?: TextField;
  /** `typed` is `word*`. `guessed` completes an unfinished word, and ranks lower. */
  readonly prefix?: 'typed' | 'guessed';
  /** How many typos it may have. */
  readonly edits?: number;
  /** The term is a pattern, with `*` for any letters and `?` for one. */
  readonly wild?: boolean;
}

export interface Phrase {
  readonly kind: 'phrase';
  readonly terms: readonly string[];
  readonly field?: TextField;
  /** How many other terms may stand between them, in all. */
  readonly slop: number;
  /** False for one word of a script without spaces, whose characters are matched as a phrase. */
  readonly quoted: boolean;
}

/** `series:"=Dune"` asks for a whole name in these, as in Calibre. */
export const NAME_FIELDS = ['author', 'series', 'subject', 'publisher'] as const;
type NameField = (typeof NAME_FIELDS)[number];

export interface Value {
  readonly kind: 'value';
  readonly field: 'source' | 'language' | 'format' | 'isbn' | NameField;
  readonly value: string;
  readonly prefix: boolean;
}

/** It includes both ends. */
export interface Range {
  readonly kind: 'range';
  readonly field: 'year' | 'rating';
  readonly from: number;
  readonly to: number;
}

/** `status:want`, `shelf:"To lend"`, `shelf:*` */
export interface InSet {
  readonly kind: 'set';
  readonly field: SetField;
  readonly name: string;
  readonly prefix: boolean;
}

/** `field:*` */
export interface Present {
  readonly kind: 'present';
  readonly field: Exclude<Field, SetField>;
}

/** A whole title, matched with its punctuation, which may look like syntax: `Catch -22`. */
export interface Literal {
  readonly kind: 'literal';
  readonly title: string;
}

export interface Everything {
  readonly kind: 'everything';
}

/** A book needs every `must` and no `not`. Where there is no `must`, it needs one `should`. */
export interface Group {
  readonly kind: 'group';
  readonly clauses: readonly Clause[];
  /** It needs at least so many of the `should` clauses. */
  readonly least?: number;
}

export interface Clause {
  readonly occur: 'must' | 'should' | 'not';
  readonly query: Query;
  readonly boost?: number;
}

export type Field = TextField | FacetField | SetField | 'isbn' | 'rating';

export const EVERYTHING: Query = { kind: 'everything' };

export function group(clauses: readonly Clause[]): Query {
  const [first] = clauses;
  const alone = first && clauses.length === 1 && first.occur !== 'not' && first.boost === undefined;
  return alone ? first.query : { kind: 'group', clauses };
}

export function allOf(queries: readonly Query[]): Query {
  return group(queries.map((query) => ({ occur: 'must', query })));
}

export function anyOf(queries: readonly Query[]): Query {
  return group(queries.map((query) => ({ occur: 'should', query })));
}

/** All leaves, in the order typed. */
export function leavesOf(query: Query, found: Query[] = []): Query[] {
  if (query.kind !== 'group') found.push(query);
  else for (const clause of query.clauses) leavesOf(clause.query, found);
  return found;
}
