import { type IdSet, keep } from '../../base/typed-lists/id-sets.js';
import { parseQuery } from '../query/query-parser.js';
import type { FacetField, SearchRequest } from '../search-request.js';
import { type Column, valueKey } from '../segment/column.js';
import type { Segment } from '../segment/segment.js';
import { matching } from './query-runner.js';
import { holding } from './value-matchers.js';

/** Those of `ids` that pass all of a request's conditions but its query. */
export function filtered(
  ids: IdSet,
  request: SearchRequest,
  segment: Segment,
  downloads: ReadonlyMap<number, number>,
): IdSet {
  const { columns, dates } = segment;
  const { addedSince, operator } = request;
  let left = ids;
  for (const [field, value] of Object.entries(request.filters ?? {})) {
    left = withValue(columns[field as FacetField], value, left);
  }
  left = withValue(columns.initial, request.initial, left);
  if (addedSince !== undefined) left = keep(left, (id) => (dates[id] ?? 0) >= addedSince);
  if (request.downloaded) left = keep(left, (id) => (downloads.get(id) ?? 0) > 0);
  const queries = request.filterQueries?.map((text) => parseQuery(text, { operator }).query);
  return matching(queries ?? [], segment, left);
}

function withValue(column: Column, value: string | undefined, ids: IdSet): IdSet {
  if (value === undefined) return ids;
  const number = column.numbers.get(valueKey(value));
  if (number === undefined) return new Int32Array();
  return holding(column.rows, number, column.counts[number] ?? 0, ids);
}
