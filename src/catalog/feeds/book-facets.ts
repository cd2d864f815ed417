import { LRUCache } from 'lru-cache';
import { RequestError } from '../../base/request-error.js';
import type { Facet, FacetGroup } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import type { Sort, ValueCount } from '../../search/search-request.js';
import type { Catalog } from '../catalog.js';
import type { Address } from './frame.js';

export const ORDERS = {
  relevance: { title: 'Best match', sort: [{ by: 'relevance', descending: true }] },
  series: { title: 'Reading order', sort: [{ by: 'series' }] },
  title: { title: 'Title', sort: [{ by: 'title' }] },
  author: { title: 'Author', sort: [{ by: 'author' }] },
  new: { title: 'Newest first', sort: [{ by: 'added', descending: true }] },
  year: { title: 'Year published', sort: [{ by: 'year', descending: true }] },
  rating: { title: 'Best rated', sort: [{ by: 'rating', descending: true }] },
  popular: { title: 'Most downloaded', sort: [{ by: 'downloads', descending: true }] },
} as const satisfies Record<string, { title: string; sort: readonly Sort[] }>;

export type Order = keyof typeof ORDERS;

export const FILTERS = ['source', 'language', 'format'] as const;
export type Filter = (typeof FILTERS)[number];

/** One of the values that a query parameter can take. Leaving it out is a value too. */
export interface Choice {
  readonly title: string;
  readonly value?: string;
  readonly count?: number;
}

const MOST_VALUES = 20;
const LANGUAGES = new Intl.DisplayNames('en', { type: 'language' });
/** Intl is slow, and every page names the same languages. */
const languageNames = new LRUCache<string, string>({ max: 200, memoMethod: findLanguageName });

export function readChoice<T extends string>(
  query: URLSearchParams,
  name: string,
  allowed: readonly T[],
): T | undefined {
  const value = query.get(name);
  if (!value) return undefined;
  const choice = allowed.find((known) => known === value);
  if (choice) return choice;
  throw new RequestError(400, `The parameter "${name}" must be one of: ${allowed.join(', ')}.`);
}

/** Facets that each set `parameter` on this feed, and keep the others. */
export function facetGroup(
  hrefs: Hrefs,
  { path, parameters }: Address,
  group: { title: string; parameter: string; choices: readonly Choice[] },
): FacetGroup {
  const facets = group.choices.map(
    ({ title, value, count }): Facet => ({
      title,
      count,
      href: hrefs.feed(path, { ...parameters, [group.parameter]: value }),
      active: parameters?.[group.parameter] === value,
    }),
  );
  return { title: group.title, facets };
}

export function filterGroup(
  catalog: Catalog,
  hrefs: Hrefs,
  address: Address,
  { filter, counts }: { filter: Filter; counts: readonly ValueCount[] },
): FacetGroup[] {
  if (counts.length === 0 && !address.parameters?.[filter]) return [];
  const { title, all, label } = {
    source: {
      title: 'Source',
      all: 'All sources',
      label: (slug: string) => catalog.sources.nameOf(slug),
    },
    language: { title: 'Language', all: 'All languages', label: languageName },
    format: { title: 'Format', all: 'All formats', label: (name: string) => name.toUpperCase() },
  }[filter];
  const values = counts
    .slice(0, MOST_VALUES)
    .map((count) => ({ ...count, title: label(count.value) }));
  return [
    facetGroup(hrefs, address, { title, parameter: filter, choices: [{ title: all }, ...values] }),
  ];
}

export function languageName(code: string): string {
  return languageNames.memo(code);
}

function findLanguageName(code: string): string {
  try {
    return LANGUAGES.of(code) ?? code;
  } catch {
    return code;
  }
}
