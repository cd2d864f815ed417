import { plural } from '../../base/plural.js';
import { pageOf } from '../../pagination/window.js';
import { hitsOf } from '../../shelves/saved-query.js';
import type { Shelf } from '../../shelves/shelf.js';
import type { Catalog, FeedRequest, FeedRoute, ServedFeed } from '../catalog.js';
import { bookEntries, booksOf } from './book-entries.js';
import { activeFilters, facetGroup } from './book-facets.js';
import { bookList } from './book-list.js';
import { type Content, type Folder, folderEntry, frame } from './frame.js';
import { syncsFilesOnly, syncWindow } from './koreader-sync.js';
import { listWindow } from './page-size.js';
import { statusFilter } from './status-filter.js';

export const shelfIndex: FeedRoute = async (catalog, request) => {
  const page = pageOf(catalog.shelves.all, listWindow(catalog, request));
  const items = page.items.map((shelf) => folderEntry(request.hrefs, folderOf(catalog, shelf)));
  return frame(catalog, request, {
    path: '/shelves',
    title: 'Shelves',
    kind: 'navigation',
    page: { ...page, items },
  });
};

export const oneShelf: FeedRoute = async (catalog, request) => {
  const shelf = catalog.shelves.get(request.params.id ?? '');
  const head = {
    path: `/shelves/${shelf.id}`,
    title: shelf.name,
    trail: [{ title: 'Shelves', href: request.hrefs.feed('/shelves') }],
  };
  const query = catalog.shelves.queryOf(shelf);
  if (!query || catalog.shelves.failureOf(shelf)) {
    return shelvedBooks(catalog, request, shelf, head);
  }
  const selection = { filterQueries: [query] };
  return bookList(catalog, request, { ...head, selection, order: 'new' });
};

/** A shelf may be long, so it is filtered and paged by ids, and only the page's books are read. */
async function shelvedBooks(
  catalog: Catalog,
  request: FeedRequest,
  shelf: Shelf,
  head: Pick<Content, 'path' | 'title' | 'trail'>,
): Promise<ServedFeed> {
  const { hrefs, query } = request;
  const { status, choices, admits } = statusFilter(catalog, query);
  const ids = [...catalog.shelves.shelved(shelf).keys()];
  const leftOut =
    ids.length > 0 && syncsFilesOnly(request) ? withoutFile(catalog, shelf) : undefined;
  const shown = ids.filter((id) => !leftOut?.has(id) && (!status || admits(id)));
  const page = pageOf(shown, syncWindow(catalog, request));
  const items = await bookEntries(catalog, hrefs, booksOf(catalog, page.items));
  const address = { path: head.path, parameters: { status } };
  return frame(catalog, request, {
    ...head,
    ...address,
    kind: 'acquisition',
    page: { ...page, items },
    facets: choices.map((group) => facetGroup(hrefs, address, group)),
    filters: choices.flatMap((group) => activeFilters(hrefs, address, group)),
    newestFirst: hrefs.feed(address.path, address.parameters),
  });
}

function withoutFile({ library, shelves }: Catalog, { id }: Shelf): Set<string | undefined> {
  const { hits } = hitsOf(`shelf:${id} -format:*`, library(), shelves.sets, library().size);
  return new Set(hits.map(({ book }) => book?.id));
}

function folderOf({ shelves }: Catalog, shelf: Shelf): Folder {
  const count = shelves.count(shelf);
  const sharer = shelves.sharedBy(shelf);
  const sharing = sharer ? `shared by ${sharer}` : shelf.shared && 'shared';
  const description = [plural(count, 'book'), shelf.query && 'fills by itself', sharing];
  return {
    path: `/shelves/${shelf.id}`,
    title: shelf.name,
    description: description.filter(Boolean).join(', '),
    kind: 'acquisition',
    count,
  };
}
