import type { FeedRoute } from '../catalog.js';
import { allBooks, newBooks, popularBooks } from './library-lists.js';
import { NAME_LISTS, nameList } from './name-lists.js';
import { booksForYou, continueReading, oneBook, similarBooks, wantedBooks } from './picks.js';
import { rootFeed } from './root-feed.js';
import { searchFeed } from './search-feed.js';
import { oneShelf, shelfIndex } from './shelf-feeds.js';
import { sealedFeed, sourcePath } from './source-feed.js';

const LIBRARY_ROUTES: Readonly<Record<string, FeedRoute>> = {
  '/reading': continueReading,
  '/all': allBooks,
  '/new': newBooks,
  '/popular': popularBooks,
  ...Object.fromEntries(NAME_LISTS.map((list) => [list.path, nameList(list)])),
  '/shelves': shelfIndex,
  '/shelves/:id': oneShelf,
  '/wanted': wantedBooks,
  '/for-you': booksForYou,
  '/book/:id': oneBook,
  '/book/:id/similar': similarBooks,
  '/search': searchFeed,
  '/search/:slug': searchFeed,
};

/** Every feed, by its path below the mount of a format. */
export const FEED_ROUTES: Readonly<Record<string, FeedRoute>> = {
  '': rootFeed,
  '/source/:slug{/*path}': sourcePath,
  '/feed/:slug/:sealed': sealedFeed,
  ...Object.fromEntries(
    Object.entries(LIBRARY_ROUTES).map(([path, route]) => [path, onceLoaded(route)]),
  ),
};

export function onceLoaded(route: FeedRoute): FeedRoute {
  return async (catalog, request) => {
    await catalog.untilLoaded();
    return route(catalog, request);
  };
}
