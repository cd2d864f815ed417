import type { Catalog, FeedRequest } from '../../catalog/catalog.js';
import { FILTERS } from '../../catalog/feeds/book-facets.js';
import { NAME_LISTS } from '../../catalog/feeds/name-lists.js';
import { queryOfName, queryOfSearch } from '../../shelves/saved-query.js';
import type { Content } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { followButton, shelfSettingsLink } from '../../web/parts/shelf-controls.js';

/** The button beside the heading of a list. `route` is its pattern in `FEED_ROUTES`. */
export function listAction(
  site: Site,
  catalog: Catalog,
  route: string,
  request: FeedRequest,
): Content {
  if (route === '/shelves/:id') {
    return shelfSettingsLink(site, catalog, catalog.shelves.get(request.params.id ?? ''));
  }
  const followed = whatToFollow(route, request);
  return followed && followButton(site, catalog, followed);
}

function whatToFollow(
  route: string,
  { query: parameters, params }: FeedRequest,
): { name: string; query: string } | undefined {
  const field = NAME_LISTS.find(({ path }) => path === route)?.field;
  const name = parameters.get(field ? 'name' : 'q')?.trim();
  if (!name || !(field || route.startsWith('/search'))) return undefined;
  const query = field ? queryOfName(field, name) : queryOfSearch(name);
  const chosen = new URLSearchParams(parameters);
  if (params.slug) chosen.set('source', params.slug);
  const filters = [...FILTERS, 'status'].flatMap((filter) =>
    /^[\w.-]+$/.test(chosen.get(filter) ?? '') ? `${filter}:${chosen.get(filter)}` : [],
  );
  const whole = filters.length > 0 && !field ? `(${query})` : query;
  return { name, query: query && [whole, ...filters].join(' ') };
}
