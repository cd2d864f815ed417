import { QueryError } from '../search-request.js';

const AMOUNT = /^[-+]?\d+%?$/;
const CONDITION = /^(\d+)<([-+]?\d+%?)$/;

/**
 * How many of a query's optional clauses Solr's `mm` asks for.
 * https://solr.apache.org/guide/solr/latest/query-guide/dismax-query-parser.html#mm-minimum-should-match-parameter
 */
export function leastMatches(spec: string, optional: number): number {
  const steps = spec.trim().replace(/\s*<\s*/g, '<');
  if (AMOUNT.test(steps)) return amountOf(steps, optional);
  let least = optional;
  for (const [, above, amount = ''] of steps.split(/\s+/).map(conditionOf)) {
    if (optional <= Number(above)) break;
    least = amountOf(amount, optional);
  }
  return least;
}

function conditionOf(step: string): RegExpExecArray {
  const condition = CONDITION.exec(step);
  if (condition) return condition;
  throw new QueryError('The parameter "mm" takes forms such as 2, -1, 75%, -25% or 2<-1 5<80%.');
}

/** A negative amount says how many may be missing. */
function amountOf(amount: string, optional: number): number {
  const number = Number.parseInt(amount, 10);
  const count = amount.endsWith('%') ? Math.trunc((optional * number) / 100) : number;
  return Math.min(Math.max(number < 0 ? optional + count : count, 0), optional);
}
