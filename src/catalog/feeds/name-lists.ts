import type { NameField } from '../../aggregate/library/library.js';
import { plural } from '../../base/plural.js';
import type { Entry } from '../../opds/model.js';
import { type Page, pageOf } from '../../pagination/window.js';
import type { ValueCount } from '../../search/search-request.js';
import type { Catalog, FeedRequest, FeedRoute, ServedFeed } from '../catalog.js';
import { numberedTitle } from '../numbered-title.js';
import { facetGroup, LONG_LIST, letterChoices, type Order } from './book-facets.js';
import { bookList } from './book-list.js';
import { type Folder, folderEntry, frame } from './frame.js';
import { listWindow } from './page-size.js';

/** A list with a folder for each name: of authors, of series or of subjects. */
export interface NameList {
  readonly field: NameField;
  readonly path: string;
  readonly title: string;
  readonly order: Order;
  readonly present?: (entry: Entry) => Entry;
}

export const NAME_LISTS: readonly NameList[] = [
  { field: 'author', path: '/authors', title: 'Authors', order: 'title' },
  { field: 'series', path: '/series', title: 'Series', order: 'series', present: numbered },
  { field: 'subject', path: '/subjects', title: 'Subjects', order: 'title' },
];

// The name is in the query, because proxies decode a slash in a path.
export function nameList(list: NameList): FeedRoute {
  return async (catalog, request) => {
    const name = request.query.get('name');
    if (!name) return nameIndex(catalog, request, list);
    return bookList(catalog, request, {
      ...list,
      parameters: { name },
      title: name,
      trail: [{ title: list.title, href: request.hrefs.feed(list.path) }],
      selection: { filters: { [list.field]: name } },
    });
  };
}

export function countOfNames({ field, title }: NameList, count: number): string {
  return plural(count, field, title.toLowerCase());
}

function nameIndex(catalog: Catalog, request: FeedRequest, list: NameList): ServedFeed {
  const { path } = list;
  const { hrefs } = request;
  const letter = request.query.get('letter') || undefined;
  const window = listWindow(catalog, request);
  const names = catalog.library().values(list.field);
  const { total, items } = names.list(window.offset, window.limit, letter);

  const letterFolder = ({ value, count }: ValueCount): Folder => ({
    path,
    parameters: { letter: value },
    title: value,
    description: countOfNames(list, count),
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

  const address = { path, parameters: { letter } };
  // OPDS allows facets only in a list of books.
  const hasLetters = letter && hrefs.format === 'html';
  return frame(catalog, request, {
    ...address,
    title: letter ? `${list.title}: ${letter}` : list.title,
    kind: 'navigation',
    trail: letter ? [{ title: list.title, href: hrefs.feed(path) }] : [],
    facets: hasLetters ? [facetGroup(hrefs, address, letterChoices('Letter', names.initials))] : [],
    page: { ...page, items: page.items.map((folder) => folderEntry(hrefs, folder)) },
  });
}

function numbered(entry: Entry): Entry {
  return { ...entry, title: numberedTitle(entry) };
}
