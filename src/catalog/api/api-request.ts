import { RequestError } from '../../base/request-error.js';
import { LARGEST_LIMIT, readCount } from '../../pagination/window.js';
import type { FacetField, SearchRequest, Sort, TextField } from '../../search/search-request.js';

export interface ApiRequest {
  readonly search: SearchRequest;
  readonly live: boolean;
  /** The fields of a doc that were asked for; absent for the usual ones. */
  readonly fields?: readonly string[];
  /** By the name that the client used. */
  readonly facets: ReadonlyMap<string, FacetField>;
}

/** A doc's field names, beside the shorter ones of the query language. */
const ALIASES: Readonly<Record<string, string>> = {
  author_name: 'author',
  first_publish_year: 'year',
  score: 'relevance',
};

const FACET_FIELDS: readonly FacetField[] = [
  'source',
  'language',
  'format',
  'author',
  'series',
  'subject',
  'publisher',
  'year',
];
const TEXT_FIELDS: readonly TextField[] = [
  'title',
  'author',
  'series',
  'subject',
  'publisher',
  'description',
];
const SORT_FIELDS: readonly Sort['by'][] = [
  'relevance',
  'title',
  'author',
  'series',
  'year',
  'added',
  'downloads',
];
const OPEN_LIBRARY_SORTS: Readonly<Record<string, string>> = { new: 'year desc', old: 'year asc' };
const MOST_FILTERS = 32;

/** Reads the parameters that Solr and Open Library clients send. */
export function readApiRequest(query: URLSearchParams, defaultRows: number): ApiRequest {
  const rows = readCount(query, 'rows') ?? readCount(query, 'limit') ?? defaultRows;
  const limit = Math.min(rows, LARGEST_LIMIT);
  const facets = new Map(
    listOf(query, 'facet.field').map((name) => [name, oneOf('facet.field', name, FACET_FIELDS)]),
  );
  const fields = [...listOf(query, 'fl'), ...listOf(query, 'fields')];
  return {
    search: {
      query: query.get('q') ?? '',
      filterQueries: filterQueries(query),
      fields: weights(query),
      operator: query.get('q.op')
        ? oneOf('q.op', query.get('q.op')?.toUpperCase(), ['AND', 'OR'])
        : undefined,
      sort: sortOf(query),
      facets: [...facets.values()],
      offset: readCount(query, 'start') ?? readCount(query, 'offset') ?? offsetOfPage(query, limit),
      limit,
    },
    live: oneOf('live', query.get('live') || 'false', ['true', 'false']) === 'true',
    fields: fields.length > 0 ? fields : undefined,
    facets,
  };
}

function filterQueries(query: URLSearchParams): string[] {
  const filters = query.getAll('fq').filter((filter) => filter.trim());
  if (filters.length <= MOST_FILTERS) return filters;
  throw new RequestError(400, `The parameter "fq" may be given ${MOST_FILTERS} times at most.`);
}

function offsetOfPage(query: URLSearchParams, limit: number): number {
  const page = readCount(query, 'page') ?? 1;
  if (page === 0) throw new RequestError(400, 'The parameter "page" counts from 1.');
  return (page - 1) * limit;
}

function weights(query: URLSearchParams): SearchRequest['fields'] {
  const fields = listOf(query, 'qf').map((item) => {
    const [name, weight = '1'] = item.split('^');
    if (!(Number(weight) > 0 && Number.isFinite(Number(weight)))) {
      throw new RequestError(400, 'A weight in "qf" must be a number above 0, as in title^2.');
    }
    return [oneOf('qf', name, TEXT_FIELDS), Number(weight)];
  });
  return fields.length > 0 ? Object.fromEntries(fields) : undefined;
}

function sortOf(query: URLSearchParams): Sort[] | undefined {
  const text = query.get('sort')?.trim();
  if (!text) return undefined;
  const clauses = Object.hasOwn(OPEN_LIBRARY_SORTS, text) ? (OPEN_LIBRARY_SORTS[text] ?? '') : text;
  return clauses.split(',', SORT_FIELDS.length).map((clause) => {
    const [name, direction] = clause.trim().split(/\s+/);
    const by = oneOf('sort', name, SORT_FIELDS);
    const usual = by === 'relevance' ? 'desc' : 'asc';
    return {
      by,
      descending: oneOf('sort', direction?.toLowerCase() ?? usual, ['asc', 'desc']) === 'desc',
    };
  });
}

function listOf(query: URLSearchParams, name: string): string[] {
  return query.getAll(name).flatMap((value) => value.split(/[\s,]+/).filter(Boolean));
}

function oneOf<const T extends string>(parameter: string, given = '', allowed: readonly T[]): T {
  const value = allowed.find((known) => known === given || known === ALIASES[given]);
  if (value) return value;
  const quoted = JSON.stringify(given.slice(0, 40));
  throw new RequestError(
    400,
    `The parameter "${parameter}" takes ${allowed.join(', ')}; not ${quoted}.`,
  );
}
