import type { Hit } from '../../aggregate/library/library.js';
import { digest } from '../../base/hash.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import { readCount } from '../../pagination/window.js';
import type { ValueCount } from '../../search/search-request.js';
import { terms } from '../../search/text/analyzer.js';
import type { Catalog } from '../catalog.js';
import type { SearchOutcome } from '../searcher.js';
import { type ApiRequest, readApiRequest } from './api-request.js';

const OPEN_LIBRARY_ROWS = 100;
const SOLR_ROWS = 10;
const FACET_VALUES = 100;

export async function openLibraryAnswer(catalog: Catalog, query: URLSearchParams): Promise<object> {
  const request = readApiRequest(withFieldsInQuery(query), OPEN_LIBRARY_ROWS);
  const outcome = await searchFor(catalog, request);
  return {
    ...resultOf(request, outcome),
    facet_counts: request.facets.size > 0 ? facetCounts(request, outcome, query) : undefined,
    missing: missingOf(outcome),
  };
}

export async function solrAnswer(catalog: Catalog, query: URLSearchParams): Promise<object> {
  const started = catalog.clock.now();
  const request = readApiRequest(query, SOLR_ROWS);
  const outcome = await searchFor(catalog, request);
  const missing = missingOf(outcome);
  return {
    responseHeader: {
      status: 0,
      QTime: catalog.clock.now() - started,
      partialResults: missing && true,
      missing,
    },
    response: resultOf(request, outcome),
    facet_counts: facetCounts(request, outcome, query),
  };
}

async function searchFor(catalog: Catalog, request: ApiRequest): Promise<SearchOutcome> {
  await catalog.untilLoaded();
  return catalog.searcher.search(request.search, request);
}

/** Open Library's `title`, `author` and `isbn` are plain text, and narrow `q`. */
function withFieldsInQuery(original: URLSearchParams): URLSearchParams {
  const query = new URLSearchParams(original);
  const clauses = ['title', 'author', 'isbn'].flatMap((field) => {
    const text = query.get(field) ?? '';
    const words = terms(field === 'isbn' ? text.replace(/[\s-]/g, '') : text);
    return words.length > 0 ? `${field}:(${words.join(' ')})` : [];
  });
  if (query.get('q')?.trim()) for (const clause of clauses) query.append('fq', clause);
  else query.set('q', clauses.join(' AND '));
  return query;
}

function resultOf({ search, fields }: ApiRequest, outcome: SearchOutcome): object {
  const isAsked = (name: string): boolean =>
    fields?.includes(name) || (name !== 'score' && (!fields || fields.includes('*')));
  return {
    numFound: outcome.total,
    start: search.offset,
    numFoundExact: !outcome.hasMore,
    docs: outcome.hits.map((hit) =>
      Object.fromEntries(Object.entries(docOf(hit)).filter(([name]) => isAsked(name))),
    ),
  };
}

function docOf({ metadata, book, live, score }: Hit): object {
  return {
    key: book?.id ?? `live-${digest(live.map(({ entry }) => entryIdentity(entry)).join())}`,
    title: metadata.title,
    author_name: metadata.authors,
    language: metadata.languages,
    isbn: metadata.isbns,
    subject: metadata.subjects,
    publisher: metadata.publisher ? [metadata.publisher] : [],
    series: metadata.series?.name,
    series_position: metadata.series?.position,
    first_publish_year: metadata.year,
    format: metadata.formats,
    source: [...new Set([...(book?.sources ?? []), ...live.map(({ slug }) => slug)])],
    score,
  };
}

function facetCounts(
  { facets }: ApiRequest,
  outcome: SearchOutcome,
  query: URLSearchParams,
): object {
  const unlimited = query.get('facet.limit')?.startsWith('-');
  const limit = unlimited
    ? Number.POSITIVE_INFINITY
    : (readCount(query, 'facet.limit') ?? FACET_VALUES);
  const offset = readCount(query, 'facet.offset') ?? 0;
  const least = readCount(query, 'facet.mincount') ?? 1;
  const flat = (counts: readonly ValueCount[] = []): (string | number)[] =>
    counts
      .slice(offset, offset + limit)
      .filter(({ count }) => count >= least)
      .flatMap(({ value, count }) => [value, count]);
  const fields = [...facets].map(([name, field]) => [name, flat(outcome.facets[field])]);
  return { facet_queries: {}, facet_fields: Object.fromEntries(fields) };
}

function missingOf({ missing }: SearchOutcome): object[] | undefined {
  return missing.length > 0
    ? missing.map(({ slug, ...rest }) => ({ source: slug, ...rest }))
    : undefined;
}
