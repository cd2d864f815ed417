import type { NameField } from '../../aggregate/library/library.js';
import { plural } from '../../base/plural.js';
import type { Entry } from '../../opds/model.js';
import { type Page, pageOf } from '../../pagination/window.js';
import type { ValueCount } from '../../search/search-request.js';
import type { Catalog, FeedRequest, FeedRoute, ServedFeed } from '../catalog.js';
import { numberedTitle } from '../numbered-title.js';
import type { Order } from './book-facets.js';
import { bookList } from './book-list.js';
import { type Folder, folderEntry, frame } from './frame.js';
import { shelfWindow } from './page-size.js';
import { LONG_LIST } from './shelves.js';

/** A shelf with a folder for each name: of authors, of series or of subjects. */
export interface NameShelf {
  readonly field: NameField;
  readonly path: string;
  readonly title: string;
  readonly order: Order;
  readonly present?: (entry: Entry) => Entry;
}

export const NAME_SHELVES: readonly NameShelf[] = [
  { field: 'author', path: '/authors', title: 'Authors', order: 'title' },
  { field: 'series', path: '/series', title: 'Series', order: 'series', present: numbered },
  { field: 'subject', path: '/subjects', title: 'Subjects', order: 'title' },
];

// The name is in the query, because proxies decode a slash in a path.
export function nameShelf(shelf: NameShelf): FeedRoute {
  return async (catalog, request) => {
    const name = request.query.get('name');
    if (!name) return nameIndex(catalog, request, shelf);
    return bookList(catalog, request, {
      ...shelf,
      parameters: { name },
      title: name,
      up: request.hrefs.feed(shelf.path),
      selection: { filters: { [shelf.field]: name } },
    });
  };
}

export function countOfNames({ field, title }: NameShelf, count: number): string {
  return plural(count, field, title.toLowerCase());
}

function nameIndex(catalog: Catalog, request: FeedRequest, shelf: NameShelf): ServedFeed {
  const { path } = shelf;
  const letter = request.query.get('letter') || undefined;
  const window = shelfWindow(catalog, request);
  const names = catalog.library().values(shelf.field);
  const { total, items } = names.list(window.offset, window.limit, letter);

  const letterFolder = ({ value, count }: ValueCount): Folder => ({
    path,
    parameters: { letter: value },
    title: value,
    description: countOfNames(shelf, count),
    kind: 'navigation',
    count,
  });
  const nameFolder = ({ value, count }: ValueCount): Folder => ({
    path,
    parameters: { name: value },
    title: value,
    description: plural(count, 'book'),
    kind: 'acquisition',
    count,
  });
  const page: Page<Folder> =
    !letter && total > LONG_LIST
      ? pageOf(names.initials.map(letterFolder), window)
      : { ...window, total, items: items.map(nameFolder) };

  return frame(catalog, request, {
    path,
    parameters: { letter },
    title: letter ? `${shelf.title}: ${letter}` : shelf.title,
    kind: 'navigation',
    up: letter && request.hrefs.feed(path),
    page: { ...page, items: page.items.map((folder) => folderEntry(request.hrefs, folder)) },
  });
}

function numbered(entry: Entry): Entry {
  return { ...entry, title: numberedTitle(entry) };
}
