import { pageOf } from '../../pagination/window.js';
import type { Catalog, FeedRequest, ServedFeed } from '../catalog.js';
import { availabilityFilter } from './available-now.js';
import { bookEntries, type ListedBook } from './book-entries.js';
import { activeFilters, facetGroup, newestOr, readChoice } from './book-facets.js';
import { type Content, frame } from './frame.js';
import { syncsFilesOnly, syncWindow } from './koreader-sync.js';

export interface PickedList
  extends Pick<Content, 'path' | 'parameters' | 'title' | 'trail' | 'searches' | 'volatile'> {
  readonly books: readonly ListedBook[];
  /** What their order is called. Without it, the last to join is first, which a reader can sync. */
  readonly order?: string;
}

/** Books that were picked one by one, as opposed to selected by a query. */
export async function pickedList(
  catalog: Catalog,
  request: FeedRequest,
  { books, order, ...list }: PickedList,
): Promise<ServedFeed> {
  const { hrefs, query } = request;
  const sort = order && readChoice(query, 'sort', ['new']);
  const { available, offered } = availabilityFilter(catalog, query);
  const chosen = available
    ? books.filter(({ book }) => !book || catalog.availability.hasBook(book))
    : books;
  const ordered = sort ? newestFirst(chosen) : chosen;
  const isFilesOnly = (sort || !order) && syncsFilesOnly(request);
  const shown = isFilesOnly ? ordered.filter(({ metadata }) => metadata.formats[0]) : ordered;
  const page = pageOf(shown, syncWindow(catalog, request));
  const address = { path: list.path, parameters: { ...list.parameters, available, sort } };
  const groups = books.length > 0 ? [...offered, ...(order ? [newestOr(order)] : [])] : [];
  return frame(catalog, request, {
    ...list,
    ...address,
    kind: 'acquisition',
    page: { ...page, items: await bookEntries(catalog, hrefs, page.items) },
    facets: groups.map((choices) => facetGroup(hrefs, address, choices)),
    filters: offered.flatMap((choices) => activeFilters(hrefs, address, choices)),
    newestFirst: hrefs.feed(list.path, { ...list.parameters, sort: order && 'new' }),
  });
}

/** Books that arrived together keep one order, whatever the list's own does meanwhile. */
function newestFirst(books: readonly ListedBook[]): ListedBook[] {
  const arrival = ({ book }: ListedBook): number => book?.firstSeen ?? 0;
  const id = ({ book }: ListedBook): string => book?.id ?? '';
  return books.toSorted((a, b) => arrival(b) - arrival(a) || id(a).localeCompare(id(b)));
}
