import type { Entry } from '../../opds/model.js';
import type { Window } from '../../pagination/window.js';
import { noticesOf } from '../../search/notices.js';
import type { SearchRequest } from '../../search/search-request.js';
import type { Catalog, FeedRequest, ServedFeed } from '../catalog.js';
import { bookEntries } from './book-entries.js';
import {
  type Choice,
  FILTERS,
  facetGroup,
  filterGroup,
  ORDERS,
  type Order,
  readChoice,
} from './book-facets.js';
import { type Content, frame } from './frame.js';
import { listWindow } from './page-size.js';

export interface BookList
  extends Pick<Content, 'path' | 'parameters' | 'title' | 'up' | 'searches' | 'volatile'> {
  readonly selection: Omit<SearchRequest, 'offset' | 'limit'>;
  /** The order unless the reader chooses another. */
  readonly order: Order;
  readonly window?: Window;
  /** A further facet, over one of `parameters`. */
  readonly narrowing?: { title: string; parameter: string; choices: readonly Choice[] };
  readonly present?: (entry: Entry) => Entry;
}

const COMMON_ORDERS: readonly Order[] = ['title', 'author', 'new', 'year', 'rating', 'popular'];

/** Any list of merged books, with the filters and orders that a reader can choose on all of them. */
export async function bookList(
  catalog: Catalog,
  request: FeedRequest,
  list: BookList,
): Promise<ServedFeed> {
  const { query, hrefs } = request;
  const window = list.window ?? listWindow(catalog, request);
  const orders = [...new Set([list.order, ...COMMON_ORDERS])];
  const order = readChoice(query, 'sort', orders) ?? list.order;
  const filters = FILTERS.filter((filter) => !list.selection.filters?.[filter]);
  const chosen = Object.fromEntries(
    filters.flatMap((filter) => (query.get(filter) ? [[filter, query.get(filter) ?? '']] : [])),
  );
  const found = await catalog.searcher.search(
    {
      ...list.selection,
      ...window,
      filters: { ...chosen, ...list.selection.filters },
      chosen: filters.filter((filter) => chosen[filter]),
      sort: ORDERS[order].sort,
      facets: filters,
    },
    { live: true },
  );

  const sortValue = (choice: Order): string | undefined =>
    choice === list.order ? undefined : choice;
  const address = {
    path: list.path,
    parameters: { ...list.parameters, ...chosen, sort: sortValue(order) },
  };
  const offered = orders.filter(
    (each) => each !== 'rating' || each === order || hasRatings(catalog),
  );
  const entries = await bookEntries(catalog, hrefs, found.hits);
  return frame(catalog, request, {
    ...list,
    ...address,
    kind: 'acquisition',
    ...noticesOf(found),
    page: {
      ...window,
      items: list.present ? entries.map(list.present) : entries,
      total: found.hasMore ? undefined : found.total,
    },
    facets: [
      ...filters.flatMap((filter) =>
        filterGroup(catalog, hrefs, address, { filter, counts: found.facets[filter] ?? [] }),
      ),
      ...(list.narrowing ? [facetGroup(hrefs, address, list.narrowing)] : []),
      facetGroup(hrefs, address, {
        title: 'Order',
        parameter: 'sort',
        choices: offered.map((choice) => ({
          title: ORDERS[choice].title,
          value: sortValue(choice),
        })),
      }),
    ],
    volatile: list.volatile || found.live || order === 'popular',
  });
}

function hasRatings(catalog: Catalog): boolean {
  return catalog.library().find({ filterQueries: ['rating:*'], offset: 0, limit: 0 }).total > 0;
}
