import { Router } from 'express';
import { seriesNeighbours } from '../../aggregate/library/series-neighbours.js';
import type { Catalog, FeedRequest, FeedRoute } from '../../catalog/catalog.js';
import { sourceCopiesOf } from '../../catalog/correcting/source-copies.js';
import { FEED_ROUTES, onceLoaded } from '../../catalog/feeds/feed-routes.js';
import { oneBook, requireBook, similarBooks } from '../../catalog/feeds/picks.js';
import { rootFeed } from '../../catalog/feeds/root-feed.js';
import { shelfIndex } from '../../catalog/feeds/shelf-feeds.js';
import { overviewOf } from '../../catalog/status/overview.js';
import type { Feed } from '../../opds/model.js';
import { FAVICON, STYLESHEET } from '../../web/assets.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { bookPage } from '../../web/pages/book-page.js';
import { homePage } from '../../web/pages/home-page.js';
import { listPage } from '../../web/pages/list-page.js';
import { shelvesPage } from '../../web/pages/shelves-page.js';
import { sendButtons } from '../../web/parts/delivery.js';
import { shelfControls } from '../../web/parts/shelf-controls.js';
import { ownerTools } from '../../web/parts/source-copies.js';
import type { RouteContext } from '../route-context.js';
import { documentOf, sendDocument } from '../sending/document.js';
import { pageDocument } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { serveFeed } from './feed-routes.js';
import { listAction } from './web-list-action.js';
import { webStatusRoutes } from './web-status-routes.js';
import { webWantedRoutes } from './web-wanted-routes.js';

const SIMILAR_ON_PAGE = 6;

export function webRoutes(context: RouteContext): Router {
  const { status } = context;
  const router = Router();
  const page = (
    path: string,
    route: FeedRoute,
    view: (site: Site, feed: Feed, request: FeedRequest, catalog: Catalog) => Html | Promise<Html>,
  ) =>
    router.get(path, (request, response) =>
      serveFeed(context, route, async (...served) =>
        pageDocument(await view(siteOf(request), ...served)),
      )(request, response),
    );

  for (const { path, type, content } of [STYLESHEET, FAVICON]) {
    const document = documentOf(type, content);
    router.get(path, (request, response) =>
      sendDocument(request, response, document, 'public, max-age=31536000, immutable'),
    );
  }

  router.use(webStatusRoutes(context), webWantedRoutes());

  page('/', rootFeed, (site, feed, _, catalog) =>
    homePage(site, feed, overviewOf(catalog, status())),
  );
  page('/book/:id', bookAndSimilar, async (site, feed, { params }, catalog) => {
    const book = requireBook(catalog, params.id);
    const neighbours = seriesNeighbours(catalog.library(), book);
    const tools = site.isOwner && ownerTools(site, book.id, await sourceCopiesOf(catalog, book));
    const controls = [
      sendButtons(site, catalog.mailboxes(), book.id),
      shelfControls(site, catalog, book.id),
    ];
    return bookPage(site, feed, neighbours, controls, tools);
  });

  page('/shelves', onceLoaded(shelfIndex), (site, feed, _, { shelves, statuses }) =>
    shelvesPage(site, {
      feed,
      canShare: shelves.canShare,
      countOf: (status) => statuses.with(status).size,
    }),
  );

  const { '': _root, '/book/:id': _book, '/shelves': _shelves, ...lists } = FEED_ROUTES;
  for (const [path, route] of Object.entries(lists)) {
    page(path, route, (site, feed, request, catalog) => {
      const { params, query } = request;
      const words = (query.get('q') ?? query.get('query') ?? '').trim();
      return listPage(site, feed, {
        route: path,
        action: listAction(site, catalog, path, request),
        keepsPlaces: catalog.sync !== undefined,
        source: params.slug ? catalog.sources.find(params.slug)?.source : undefined,
        query: path.startsWith('/search') ? words : undefined,
      });
    });
  }
  return router;
}

const bookAndSimilar: FeedRoute = async (catalog, request) => {
  await catalog.untilLoaded();
  const first = { ...request, query: new URLSearchParams() };
  const few = { ...request, query: new URLSearchParams({ limit: String(SIMILAR_ON_PAGE) }) };
  const [book, similar] = await Promise.all([oneBook(catalog, first), similarBooks(catalog, few)]);
  return book.entries.length > 0
    ? { ...book, entries: [...book.entries, ...similar.entries] }
    : book;
};
