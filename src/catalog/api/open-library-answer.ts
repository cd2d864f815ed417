import { terms } from '../../search/text/analyzer.js';
import type { Catalog } from '../catalog.js';
import { readApiRequest } from './common-request.js';
import { missingOf, resultOf } from './docs.js';
import { refusal } from './parameters.js';
import { searchWithFacets } from './solr/facet-counts.js';
import { refuseUnsupported } from './solr/unsupported.js';

const ROWS = 100;

/** Open Library's parameters that take plain text, and the field that must hold it. */
const TEXT_PARAMETERS: Readonly<Record<string, string>> = {
  ...{ title: 'title', title_suggest: 'title', author: 'author', author_name: 'author' },
  ...{ isbn: 'isbn', subject: 'subject', publisher: 'publisher', series: 'series' },
  // Catalogs list these among the subjects.
  ...{ person: 'subject', place: 'subject', time: 'subject' },
};
/** Those that take a whole value. */
const VALUE_PARAMETERS: Readonly<Record<string, string>> = {
  ...{ subject_facet: 'subject', publisher_facet: 'publisher', author_facet: 'author' },
  ...{ person_facet: 'subject', place_facet: 'subject', time_facet: 'subject' },
};
const YEAR_PARAMETERS = ['first_publish_year', 'publish_year'];
/** They narrow Open Library's answer by what no catalog tells us. */
const UNKNOWABLE =
  /^(author_key|edition_key|subject_key|oclc|lccn|ia|ddc|lcc|contributor|ebook_access|public_scan(_b)?|print_disabled|id_\w+)$/;

export async function openLibraryAnswer(catalog: Catalog, given: URLSearchParams): Promise<object> {
  refuseUnsupported(given);
  const query = asSolrQuery(given);
  const request = readApiRequest(query, ROWS);
  const { outcome, facetCounts } = await searchWithFacets(catalog, request, query);
  return {
    ...(await resultOf(catalog, request, outcome)),
    num_found: outcome.total,
    q: given.get('q') ?? '',
    offset: given.has('offset') ? request.search.offset : null,
    facet_counts: query.has('facet.field') || query.has('facet.query') ? facetCounts : undefined,
    missing: missingOf(outcome),
  };
}

function asSolrQuery(given: URLSearchParams): URLSearchParams {
  const query = new URLSearchParams(given);
  const clauses: string[] = [];
  for (const [name, text] of given) {
    const value = text.trim();
    if (!value) continue;
    if (UNKNOWABLE.test(name) || (name === 'has_fulltext' && value === 'false')) {
      throw refusal(name, "is not supported, since catalogs don't tell it");
    }
    const filter = filterOf(name, value);
    if (filter) query.append('fq', filter);
    else if (Object.hasOwn(TEXT_PARAMETERS, name)) clauses.push(...clauseOf(name, value));
  }
  // Without `q` they are the query, so that they rank its hits.
  if (query.get('q')?.trim()) for (const clause of clauses) query.append('fq', clause);
  else query.set('q', clauses.join(' AND '));
  return query;
}

function filterOf(name: string, value: string): string | undefined {
  if (name === 'language') return `language:${JSON.stringify(value)}`;
  if (YEAR_PARAMETERS.includes(name)) return `year:${value}`;
  if (!Object.hasOwn(VALUE_PARAMETERS, name)) return undefined;
  return `{!term f=${VALUE_PARAMETERS[name]}}${value}`;
}

function clauseOf(name: string, text: string): string[] {
  const words = terms(name === 'isbn' ? text.replace(/[\s-]/g, '') : text);
  return words.length > 0 ? [`${TEXT_PARAMETERS[name]}:(${words.join(' ')})`] : [];
}
