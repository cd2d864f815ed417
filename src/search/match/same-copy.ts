// A merged book has the sources and formats of all its copies. But whoever asks for a source and
// a format wants that source's file.
import type { Query } from '../query/query.js';
import { parseQuery } from '../query/query-parser.js';
import type { SearchRequest } from '../search-request.js';
import type { SourceFormat } from '../segment/source-formats.js';
import { fold } from '../text/analyzer.js';

/** The folded sources and formats that a request requires. An empty list requires none. */
export type WantedPairs = Readonly<Record<keyof SourceFormat, readonly string[]>>;

export function wantedPairs(request: Partial<SearchRequest>): WantedPairs {
  const texts = [{ ...request, query: request.query ?? '' }, ...(request.filterQueries ?? [])];
  const required = texts
    .map((given) => (typeof given === 'string' ? { query: given } : given))
    .filter(({ query }) => /source:|format:/i.test(query))
    .flatMap((given) =>
      requiredIn(parseQuery(given.query, { operator: request.operator, ...given }).query),
    );
  const wanted = (field: keyof SourceFormat): string[] =>
    [
      request.filters?.[field] ?? [],
      ...(request.valueFilters ?? []).map((each) =>
        each.field === field && !each.prefix ? each.values : [],
      ),
      ...required.map((query) => alternativesOf(query, field) ?? []),
    ]
      .flat()
      .map((value) => fold(value));
  return { source: wanted('source'), format: wanted('format') };
}

export function isWanted(
  pair: SourceFormat,
  wanted: WantedPairs,
  field: keyof SourceFormat,
): boolean {
  return wanted[field].length === 0 || wanted[field].includes(fold(pair[field]));
}

/** The query, and each part of it that every hit must match. */
function requiredIn(query: Query): Query[] {
  const clauses = query.kind === 'group' ? query.clauses : [];
  return [
    query,
    ...clauses.flatMap((each) => (each.occur === 'must' ? requiredIn(each.query) : [])),
  ];
}

/** The values of `format:epub` or `format:(epub OR pdf)`; nothing for any other query. */
function alternativesOf(query: Query, field: keyof SourceFormat): string[] | undefined {
  if (query.kind === 'value')
    return query.field === field && !query.prefix ? [query.value] : undefined;
  if (query.kind !== 'group') return undefined;
  const values = query.clauses.map((clause) =>
    clause.occur === 'should' ? alternativesOf(clause.query, field) : undefined,
  );
  return values.every((each) => each !== undefined) ? values.flat() : undefined;
}
