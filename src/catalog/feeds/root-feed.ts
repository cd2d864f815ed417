import { SECOND } from '../../base/clock.js';
import { plural } from '../../base/plural.js';
import { Rel } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import { suggestionsFor, wantedIds } from '../../shelves/wanted.js';
import { StoreError } from '../../store/store.js';
import type { Catalog, FeedRoute } from '../catalog.js';
import { booksInHand } from '../reading/books-in-hand.js';
import { bookEntries, booksOf, type ListedBook, listed } from './book-entries.js';
import { ORDERS } from './book-facets.js';
import { type Folder, folderEntry, frame } from './frame.js';
import { countOfNames, NAME_LISTS } from './name-lists.js';

interface BuiltInFeed extends Folder {
  readonly count: number;
  /** Its first books, where they are worth a look. */
  readonly sample?: readonly ListedBook[];
}

const SAMPLE_SIZE = 12;

export const rootFeed: FeedRoute = async (catalog, request) => {
  const { hrefs } = request;
  // The sources can be browsed while a large library loads.
  await catalog.untilLoaded(SECOND).catch(() => {});
  const inHand = booksInHand(catalog);
  const feeds = builtInFeeds(catalog, inHand).filter(({ count }) => count > 0);
  const folders = [...feeds, ...sourceFolders(catalog)].map((folder) => folderEntry(hrefs, folder));
  // Atom readers would show the samples as rows among the folders.
  const samples = hrefs.format === 'atom' ? [] : await sampleGroups(catalog, hrefs, feeds);
  const items = [...folders, ...samples];
  const type = hrefs.feedType('acquisition');
  return frame(catalog, request, {
    path: '',
    title: catalog.server.title,
    kind: 'navigation',
    page: { offset: 0, limit: items.length, total: items.length, items },
    links: [
      { rel: Rel.sortNew, title: 'New', href: hrefs.feed('/new'), type },
      { rel: Rel.sortPopular, title: 'Popular', href: hrefs.feed('/popular'), type },
    ],
    volatile: true,
  });
};

function builtInFeeds(catalog: Catalog, inHand: readonly ListedBook[]): BuiltInFeed[] {
  const library = catalog.library();
  const top = { offset: 0, limit: SAMPLE_SIZE };
  const newest = library.find({ ...top, sort: ORDERS.new.sort });
  const popular = library.find({ ...top, sort: ORDERS.popular.sort, downloaded: true });
  const wanted = wantedIds(catalog);
  const shelves = catalog.shelves.all.length;
  const forYou = suggestionsFor(catalog);
  const books = (
    path: string,
    title: string,
    count: number,
    sample: readonly ListedBook[] = [],
  ): BuiltInFeed => ({
    path,
    title,
    count,
    description: plural(count, 'book'),
    kind: 'acquisition',
    sample: sample.slice(0, SAMPLE_SIZE),
  });
  const names = NAME_LISTS.map((list): BuiltInFeed => {
    const { total: count } = library.values(list.field).list(0, 0);
    return {
      path: list.path,
      title: list.title,
      count,
      description: countOfNames(list, count),
      kind: 'navigation',
    };
  });
  return [
    books('/reading', 'Continue reading', inHand.length, inHand),
    {
      path: '/shelves',
      title: 'Shelves',
      count: shelves,
      description: plural(shelves, 'shelf', 'shelves'),
      kind: 'navigation',
    },
    books('/all', 'All books', library.size),
    {
      ...books('/new', 'New', newest.total, newest.hits),
      description: 'The latest arrivals first',
    },
    ...names,
    books('/popular', 'Popular', popular.total, popular.hits),
    books('/wanted', 'Wanted', wanted.length, booksOf(catalog, wanted.slice(0, SAMPLE_SIZE))),
    books(
      '/for-you',
      'For you',
      forYou.length,
      forYou.slice(0, SAMPLE_SIZE).map(({ book }) => listed(book)),
    ),
  ];
}

function sourceFolders({ sources, library }: Catalog): Folder[] {
  return sources.all.map(({ source: { slug, name } }) => {
    const count = library().countIn(slug);
    const description = count > 0 ? plural(count, 'book') : 'Browse this catalog';
    return { path: `/source/${slug}/`, title: name, description, kind: 'navigation' };
  });
}

async function sampleGroups(
  catalog: Catalog,
  hrefs: Hrefs,
  feeds: readonly BuiltInFeed[],
): Promise<Entry[]> {
  const groups = feeds.map(async ({ title, path, sample = [] }) => {
    const entries = await bookEntries(catalog, hrefs, sample);
    return entries.map((entry) => ({ ...entry, group: { title, href: hrefs.feed(path) } }));
  });
  return (await Promise.all(groups).catch(noneWithoutStore)).flat();
}

/** The folders are in memory, and still lead somewhere while the database is away. */
function noneWithoutStore(error: unknown): never[] {
  if (error instanceof StoreError) return [];
  throw error;
}
