import { LARGEST_LIMIT, readCount } from '../../pagination/window.js';
import type { SearchRequest, Sort } from '../../search/search-request.js';
import { listOf, oneOf, refusal } from './parameters.js';
import { type Condition, readCondition, readQuery, withConditions } from './solr/conditions.js';

export interface ApiRequest {
  /** Without its filters. */
  readonly search: SearchRequest;
  /** The query's own, if it is one for whole values, and each `fq`. */
  readonly filters: readonly Condition[];
  readonly live: boolean;
  /** The fields of a doc that were asked for; absent for the usual ones. */
  readonly fields?: readonly string[];
}

const SORT_FIELDS: readonly Sort['by'][] = [
  ...(['relevance', 'title', 'author', 'series'] as const),
  ...(['year', 'rating', 'added', 'downloads'] as const),
];
const OPEN_LIBRARY_SORTS: Readonly<Record<string, string>> = { new: 'year desc', old: 'year asc' };
const MOST_FILTERS = 32;

/** Reads the parameters that both Solr and Open Library clients send. */
export function readApiRequest(query: URLSearchParams, defaultRows: number): ApiRequest {
  const rows = readCount(query, 'rows') ?? readCount(query, 'limit') ?? defaultRows;
  const limit = Math.min(rows, LARGEST_LIMIT);
  const fields = [...listOf(query, 'fl'), ...listOf(query, 'fields')];
  const main = readQuery(query);
  return {
    search: {
      ...main.text,
      sort: sortOf(query),
      offset: readCount(query, 'start') ?? readCount(query, 'offset') ?? offsetOfPage(query, limit),
      limit,
    },
    filters: [...(main.values ? [main] : []), ...readConditions(query, 'fq')],
    live: oneOf('live', query.get('live') || 'false', ['true', 'false']) === 'true',
    fields: fields.length > 0 ? fields : undefined,
  };
}

export function filteredSearch({ search, filters }: ApiRequest): SearchRequest {
  return withConditions(search, filters);
}

export function readConditions(query: URLSearchParams, name: string): Condition[] {
  const texts = query.getAll(name).filter((text) => text.trim());
  if (texts.length > MOST_FILTERS)
    throw refusal(name, `may be given ${MOST_FILTERS} times at most`);
  return texts.map((text) => readCondition(name, text, query));
}

function offsetOfPage(query: URLSearchParams, limit: number): number {
  const page = readCount(query, 'page') ?? 1;
  if (page === 0) throw refusal('page', 'counts from 1');
  return (page - 1) * limit;
}

function sortOf(query: URLSearchParams): Sort[] | undefined {
  const text = query.get('sort')?.trim();
  if (!text) return undefined;
  const clauses = Object.hasOwn(OPEN_LIBRARY_SORTS, text) ? (OPEN_LIBRARY_SORTS[text] ?? '') : text;
  return clauses.split(',', SORT_FIELDS.length).map((clause) => {
    const [name, direction] = clause.trim().split(/\s+/);
    const by = oneOf('sort', name, SORT_FIELDS);
    const usual = by === 'relevance' || by === 'rating' ? 'desc' : 'asc';
    return {
      by,
      descending: oneOf('sort', direction?.toLowerCase() ?? usual, ['asc', 'desc']) === 'desc',
    };
  });
}
