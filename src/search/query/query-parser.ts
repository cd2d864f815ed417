import { QueryError, type SearchRequest } from '../search-request.js';
import { toIsbn13 } from '../text/isbn.js';
import { leastMatches } from './minimum-match.js';
import {
  allOf,
  anyOf,
  type Clause,
  EVERYTHING,
  type Field,
  group,
  leavesOf,
  type Query,
} from './query.js';
import { isbnOrPhrase, queriesOf, wordsOf } from './query-operands.js';
import { type Token, tokensOf } from './query-tokens.js';

const MAX_LENGTH = 1000;
const MAX_TERMS = 64;
const MAX_DEPTH = 16;
const BOOSTS = { least: 0.001, most: 1000 };
/** Most queries: no syntax, and no number long enough for an ISBN. They need no parsing. */
const WORDS_ALONE = /^(?!.*\d{9})(?:[A-Z]?[a-z\d'.,#]+(?: |$))+$/;
const TEXT_ALONE: Parsed['uses'] = new Set(['text']);

export type Grammar = Pick<SearchRequest, 'operator' | 'minimumMatch'>;

export interface Parsed {
  readonly query: Query;
  /** The kinds of token in it. */
  readonly uses: ReadonlySet<Token['kind']>;
}

/** Never fails on syntax: what has no meaning where it stands is a word, or is dropped. */
export function parseQuery(text: string, { operator, minimumMatch }: Grammar = {}): Parsed {
  if (text.length > MAX_LENGTH) {
    throw new QueryError(`The query is longer than ${MAX_LENGTH} characters.`);
  }
  if (text.trim() === '') return { query: EVERYTHING, uses: new Set() };
  if (toIsbn13(text)) return { query: isbnOrPhrase(text), uses: new Set() };

  const isSimple = operator !== 'OR' && minimumMatch === undefined && WORDS_ALONE.test(text);
  const parsed = isSimple
    ? { query: allOf(wordsOf(text)), uses: TEXT_ALONE }
    : parseTokens(tokensOf(text), { operator, minimumMatch });
  if (leavesOf(parsed.query).length > MAX_TERMS) {
    throw new QueryError(`The query has more than ${MAX_TERMS} terms.`);
  }
  return parsed;
}

function parseTokens(tokens: readonly Token[], { operator, minimumMatch }: Grammar): Parsed {
  const parser = new Parser(tokens, operator === 'OR' ? 'should' : 'must');
  const query =
    minimumMatch === undefined
      ? group(parser.sequence())
      : someOf(parser.sequence(undefined, 'should'), minimumMatch);
  return { query, uses: new Set(tokens.map(({ kind }) => kind)) };
}

function someOf(clauses: readonly Clause[], minimumMatch: string): Query {
  const optional = clauses.filter(({ occur }) => occur === 'should').length;
  return { kind: 'group', clauses, least: leastMatches(minimumMatch, optional) };
}

/** A clause that may have no sign of its own. The operator around it then decides its `occur`. */
type Item = Omit<Clause, 'occur'> & { readonly occur?: Clause['occur'] };

/** From the tightest binding: `NOT`, `AND`, `OR`, and words side by side. */
class Parser {
  #at = 0;
  #depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly usual: 'must' | 'should',
  ) {}

  sequence(field?: Field, usual = this.usual): Clause[] {
    const clauses: Clause[] = [];
    while (this.#at < this.tokens.length) {
      if (!this.#take('close')) clauses.push(...occurring(this.#alternatives(field), usual));
      else if (this.#depth > 0) break;
    }
    return clauses;
  }

  #alternatives(field?: Field): Item[] {
    const sides = this.#joinedBy('OR', () => this.#conjunction(field));
    if (sides.length <= 1) return sides.flat();
    const queries = sides.map((side) => group(occurring(side, 'must')));
    return [{ query: anyOf(queries) }];
  }

  #conjunction(field?: Field): Item[] {
    const sides = this.#joinedBy('AND', () => this.#modified(field));
    return sides.length <= 1 ? sides.flat() : occurring(sides.flat(), 'must');
  }

  #joinedBy(operator: 'AND' | 'OR', side: () => Item[]): Item[][] {
    const sides = [side()];
    while (this.#takeBeforeOperand(operator)) sides.push(side());
    return sides.filter((items) => items.length > 0);
  }

  #modified(field?: Field): Item[] {
    let occur: Item['occur'];
    for (;;) {
      if (this.#takeBeforeOperand('NOT') || this.#takeBeforeOperand('excluded')) {
        occur = occur === 'not' ? 'must' : 'not';
      } else if (this.#takeBeforeOperand('required')) occur ??= 'must';
      else break;
    }
    const items = this.#operand(field);
    const boost = this.#boost();
    if (items.length === 0 || (occur === undefined && boost === undefined)) return items;
    return [{ occur, boost, query: group(occurring(items, 'must')) }];
  }

  #operand(field?: Field): Item[] {
    const token = this.tokens[this.#at++];
    switch (token?.kind) {
      case 'open':
        return this.#bracket(field);
      case 'field':
        return this.#operandAt(this.#at) ? this.#modified(token.field) : asWords(token.text);
      case 'AND':
      case 'OR':
      case 'NOT':
        return /\w/.test(token.text) ? asWords(token.text) : [];
      case 'text':
      case 'quoted':
      case 'range':
      case 'everything':
        return queriesOf(token, field).map((query) => ({ query }));
      default:
        return [];
    }
  }

  #bracket(field?: Field): Item[] {
    if (++this.#depth > MAX_DEPTH) {
      throw new QueryError(`The query has more than ${MAX_DEPTH} levels of brackets.`);
    }
    const clauses = this.sequence(field);
    this.#depth--;
    if (clauses.length === 0) return [];
    // Brackets round plain words change nothing, and titles are full of them.
    const plain = this.usual === 'must' && clauses.every(({ occur }) => occur === 'must');
    return plain ? clauses : [{ query: group(clauses) }];
  }

  #boost(): number | undefined {
    const token = this.tokens[this.#at];
    if (token?.kind !== 'boost') return undefined;
    this.#at++;
    return Math.min(Math.max(token.boost, BOOSTS.least), BOOSTS.most);
  }

  #take(kind: Token['kind']): boolean {
    const found = this.tokens[this.#at]?.kind === kind;
    if (found) this.#at++;
    return found;
  }

  #takeBeforeOperand(kind: Token['kind']): boolean {
    return this.#operandAt(this.#at + 1) && this.#take(kind);
  }

  #operandAt(at: number): boolean {
    const kind = this.tokens[at]?.kind;
    return kind !== undefined && kind !== 'close' && kind !== 'boost';
  }
}

function occurring(items: readonly Item[], usual: Clause['occur']): Clause[] {
  return items.map(({ query, boost, occur = usual }) => ({ occur, query, boost }));
}

function asWords(text: string): Item[] {
  return wordsOf(text).map((query) => ({ query }));
}
