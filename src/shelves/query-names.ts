import type { Field } from '../search/query/query.js';
import { spansOf } from '../search/query/query-tokens.js';

/** What a name in a query is to be replaced by. Undefined leaves it as it is. */
export type NamesFor = (field: Field, name: string) => readonly string[] | undefined;

export function quoted(name: string): string {
  return `"${name.replace(/["“”\\]/g, '\\$&')}"`;
}

/** The query with other names in it, several as alternatives. All else stays as it was typed. */
export function withNames(query: string, namesFor: NamesFor): string {
  let [result, copied] = ['', 0];
  for (const { field, name, start, end } of namesIn(query)) {
    const names = namesFor(field, name)?.map(quoted);
    if (!names) continue;
    const replacement = names.length > 1 ? `(${names.join(' OR ')})` : names[0];
    result += query.slice(copied, start) + replacement;
    copied = end;
  }
  return result + query.slice(copied);
}

/** What follows a field, as in `source:attic` or `shelf:(a OR b)`. */
function* namesIn(
  query: string,
): Generator<{ field: Field; name: string; start: number; end: number }> {
  const brackets: (Field | undefined)[] = [];
  let named: Field | undefined;
  for (const { token, start, end } of spansOf(query)) {
    const field = named ?? brackets.at(-1);
    named = token.kind === 'field' ? token.field : undefined;
    if (token.kind === 'open') brackets.push(field);
    if (token.kind === 'close') brackets.pop();
    const isName = token.kind === 'quoted' || (token.kind === 'text' && !token.prefix);
    if (isName && field) yield { field, name: token.text, start, end };
  }
}
