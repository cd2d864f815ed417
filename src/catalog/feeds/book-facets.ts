import { LRUCache } from 'lru-cache';
import { RequestError } from '../../base/request-error.js';
import type { Facet, FacetGroup } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import type { Sort, ValueCount } from '../../search/search-request.js';
import type { ActiveFilter, Catalog } from '../catalog.js';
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

/** A query parameter that a reader can set on a list. Its first choice leaves it out. */
export interface Choices {
  readonly title: string;
  readonly parameter: string;
  readonly choices: readonly Choice[];
}

/** A list with more entries than this gets an index of letters. */
export const LONG_LIST = 200;
const MOST_LETTERS = 60;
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
  group: Choices,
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

export function activeFilters(
  hrefs: Hrefs,
  { path, parameters }: Address,
  { parameter, choices }: Choices,
): ActiveFilter[] {
  const value = parameters?.[parameter];
  if (value === undefined) return [];
  const title = choices.find((choice) => choice.value === value)?.title ?? value;
  const without = hrefs.feed(path, { ...parameters, [parameter]: undefined });
  return [{ title, parameter, value, without }];
}

/** The chosen value is always among them, so that a filter without hits stays in sight. */
export function filterChoices(
  catalog: Catalog,
  filter: Filter,
  counts: readonly ValueCount[],
  chosen: string | undefined,
): Choices[] {
  const { title, all, label } = {
    source: {
      title: 'Source',
      all: 'All sources',
      label: (slug: string) => catalog.sources.nameOf(slug),
    },
    language: { title: 'Language', all: 'All languages', label: languageName },
    format: { title: 'Format', all: 'All formats', label: (name: string) => name.toUpperCase() },
  }[filter];
  const values: Omit<Choice, 'title'>[] = counts.slice(0, MOST_VALUES);
  if (chosen && !values.some(({ value }) => value === chosen)) values.push({ value: chosen });
  const choices = values.map((choice) => ({ ...choice, title: label(choice.value ?? '') }));
  return choices.length > 0
    ? [{ title, parameter: filter, choices: [{ title: all }, ...choices] }]
    : [];
}

export function letterChoices(title: string, initials: readonly ValueCount[]): Choices {
  // Where there are too many, as in Chinese, the rarest go.
  const shown = new Set(initials.toSorted((a, b) => b.count - a.count).slice(0, MOST_LETTERS));
  const letters = initials
    .filter((initial) => shown.has(initial))
    .map((initial) => ({ ...initial, title: initial.value }));
  return { title, parameter: 'letter', choices: [{ title: 'Any letter' }, ...letters] };
}

/** For a list that has an order of its own, and no other but the one to sync. */
export function newestOr(ownOrder: string): Choices {
  const choices = [{ title: ownOrder }, { title: ORDERS.new.title, value: 'new' }];
  return { title: 'Order', parameter: 'sort', choices };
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
