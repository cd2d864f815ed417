import { type IdSet, keep } from '../../base/typed-lists/id-sets.js';
import { leavesOf, type Query } from '../query/query.js';
import { parseQuery } from '../query/query-parser.js';
import type { FacetField, FilterQuery, SearchRequest } from '../search-request.js';
import type { Column } from '../segment/column.js';
import type { Part } from '../segment/part.js';
import { readSourceFormat } from '../segment/source-formats.js';
import { Budget } from './budget.js';
import { matching } from './query-runner.js';
import { isWanted, wantedPairs } from './same-copy.js';
import { columnMatcher, holding, withAnyValue } from './value-matchers.js';

/** Those of `ids` that pass all of a request's conditions but its query. */
export function filtered(
  ids: IdSet,
  request: Partial<SearchRequest>,
  { segment, sets }: Part,
  downloads: ReadonlyMap<number, number>,
): IdSet {
  const { columns, dates } = segment;
  const { addedSince } = request;
  let left = ids;
  for (const [field, value] of Object.entries(request.filters ?? {})) {
    left = withValue(columns[field as FacetField], value, left);
  }
  left = withValue(columns.initial, request.initial, left);
  if (addedSince !== undefined) left = keep(left, (id) => (dates[id] ?? 0) >= addedSince);
  if (request.downloaded) left = keep(left, (id) => (downloads.get(id) ?? 0) > 0);
  for (const filter of request.valueFilters ?? []) left = withAnyValue(filter, segment, left);
  const budget = new Budget();
  for (const given of request.filterQueries ?? []) {
    const { query, fields } = filterQueryOf(given, request);
    left = matching([query], segment, left, { fields, budget, sets });
  }
  return inOneCopy(columns.sourceFormat, request, left);
}

function inOneCopy(sourceFormats: Column, request: Partial<SearchRequest>, ids: IdSet): IdSet {
  const wanted = wantedPairs(request);
  if (wanted.source.length === 0 || wanted.format.length === 0) return ids;
  const hasBoth = (value: string): boolean => {
    const pair = readSourceFormat(value);
    return isWanted(pair, wanted, 'source') && isWanted(pair, wanted, 'format');
  };
  return columnMatcher(sourceFormats, hasBoth).narrow(ids);
}

/** Whether a filter query has `status:` or `shelf:`. */
export function filtersBySet(request: SearchRequest): boolean {
  return (request.filterQueries ?? [])
    .flatMap((given) => leavesOf(filterQueryOf(given, request).query))
    .some(({ kind }) => kind === 'set');
}

export function filterQueryOf(
  given: string | FilterQuery,
  { operator }: Pick<SearchRequest, 'operator'>,
): { query: Query; fields: FilterQuery['fields'] } {
  const filter: FilterQuery = typeof given === 'string' ? { query: given } : given;
  const grammar = { ...filter, operator: filter.operator ?? operator };
  return { query: parseQuery(filter.query, grammar).query, fields: filter.fields };
}

function withValue(column: Column, value: string | undefined, ids: IdSet): IdSet {
  if (value === undefined) return ids;
  const number = column.numbers.get(column.keyOf(value));
  if (number === undefined) return new Int32Array();
  return holding(column.rows, number, column.counts[number] ?? 0, ids);
}
