import type { Entry } from '../../opds/model.js';
import { noticesOf } from '../../search/notices.js';
import type { SearchRequest } from '../../search/search-request.js';
import type { Catalog, FeedRequest, ServedFeed } from '../catalog.js';
import { availabilityFilter } from './available-now.js';
import { bookEntries } from './book-entries.js';
import {
  activeFilters,
  type Choices,
  FILTERS,
  facetGroup,
  filterChoices,
  LONG_LIST,
  letterChoices,
  ORDERS,
  type Order,
  readChoice,
} from './book-facets.js';
import { type Content, frame } from './frame.js';
import { booksFirst, HAS_A_FILE, syncsFilesOnly, syncWindow } from './koreader-sync.js';
import { listWindow } from './page-size.js';
import { statusFilter } from './status-filter.js';

type Selection = Omit<SearchRequest, 'offset' | 'limit'>;

export interface BookList
  extends Pick<Content, 'path' | 'parameters' | 'title' | 'trail' | 'searches' | 'volatile'> {
  readonly selection: Selection;
  /** The order unless the reader chooses another. */
  readonly order: Order;
  /** A further facet, over one of `parameters`. */
  readonly narrowing?: Choices;
  readonly present?: (entry: Entry) => Entry;
}

const COMMON_ORDERS: readonly Order[] = ['title', 'author', 'new', 'year', 'rating', 'popular'];

/** The books that a query selects, with the filters and orders that all such lists offer. */
export async function bookList(
  catalog: Catalog,
  request: FeedRequest,
  list: BookList,
): Promise<ServedFeed> {
  const { query, hrefs } = request;
  const orders = [...new Set([list.order, ...COMMON_ORDERS])];
  const order = readChoice(query, 'sort', orders) ?? list.order;
  const window = (order === 'new' ? syncWindow : listWindow)(catalog, request);
  const filters = FILTERS.filter((filter) => !list.selection.filters?.[filter]);
  const chosen: Record<string, string> = Object.fromEntries(
    filters.flatMap((filter) => (query.get(filter) ? [[filter, query.get(filter) ?? '']] : [])),
  );
  const isAlphabetical = list.order === 'title';
  const letter = (isAlphabetical && query.get('letter')) || undefined;
  const byStatus = statusFilter(catalog, query);
  const now = availabilityFilter(catalog, query);
  const selection: Selection = {
    ...list.selection,
    filterQueries: [...(list.selection.filterQueries ?? []), ...byStatus.queries, ...now.queries],
    filters: { ...chosen, ...list.selection.filters },
    chosen: filters.filter((filter) => chosen[filter]),
    valueFilters: [
      ...(list.selection.valueFilters ?? []),
      ...(order === 'new' && syncsFilesOnly(request) ? [HAS_A_FILE] : []),
    ],
    sort: ORDERS[order].sort,
  };
  const found = await catalog.searcher.search(
    { ...selection, ...window, initial: letter, facets: filters },
    { live: true },
  );

  const sortValue = (choice: Order): string | undefined =>
    choice === list.order ? undefined : choice;
  const address = {
    path: list.path,
    parameters: {
      ...list.parameters,
      letter,
      status: byStatus.status,
      available: now.available,
      ...chosen,
      sort: sortValue(order),
    },
  };
  const hasLetters = letter !== undefined || (isAlphabetical && found.total > LONG_LIST);
  const narrowings = [
    ...now.offered,
    ...byStatus.choices,
    ...filters.flatMap((filter) =>
      filterChoices(catalog, filter, found.facets[filter] ?? [], chosen[filter]),
    ),
    ...(list.narrowing ? [list.narrowing] : []),
    ...(hasLetters ? [await titleLetters(catalog, selection)] : []),
  ];
  const offered = orders.filter(
    (each) => each !== 'rating' || each === order || hasRatings(catalog),
  );
  const ordering: Choices = {
    title: 'Order',
    parameter: 'sort',
    choices: offered.map((choice) => ({ title: ORDERS[choice].title, value: sortValue(choice) })),
  };
  const entries = booksFirst(request, await bookEntries(catalog, hrefs, found.hits));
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
    facets: [...narrowings, ordering].map((choices) => facetGroup(hrefs, address, choices)),
    filters: narrowings.flatMap((choices) => activeFilters(hrefs, address, choices)),
    newestFirst: hrefs.feed(list.path, { ...address.parameters, sort: sortValue('new') }),
    volatile: list.volatile || found.live || order === 'popular',
  });
}

/** Counted under the other filters, but not under the letter, so that all letters stay on offer. */
async function titleLetters(catalog: Catalog, selection: Selection): Promise<Choices> {
  const counting = { ...selection, facets: ['initial'], offset: 0, limit: 0 } as const;
  const { facets } = await catalog.searcher.search(counting, { live: false });
  const counts = new Map(facets.initial?.map(({ value, count }) => [value, count]));
  const initials = catalog
    .library()
    .titleInitials()
    .map(({ value }) => ({ value, count: counts.get(value) ?? 0 }));
  return letterChoices(
    'Title starts with',
    initials.filter(({ count }) => count > 0),
  );
}

function hasRatings(catalog: Catalog): boolean {
  return catalog.library().find({ filterQueries: ['rating:*'], offset: 0, limit: 0 }).total > 0;
}
