import { type Request, type Response, Router } from 'express';
import type { Catalog, FeedRequest, FeedRoute } from '../../catalog/catalog.js';
import { FEED_ROUTES } from '../../catalog/feeds/feed-routes.js';
import { searchTemplate } from '../../catalog/feeds/frame.js';
import { wantedFormats, withWantedFirst } from '../../catalog/files/device-formats.js';
import { MediaType } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { feedMediaType, renderAtom } from '../../opds/render/render-atom.js';
import { renderOpds2 } from '../../opds/render/render-opds2.js';
import { renderSearchDescription } from '../../opds/render/render-search-description.js';
import { createHrefs, MOUNTS } from '../../proxy/links/hrefs.js';
import { absoluteBase } from '../absolute-base.js';
import { isBrowser, readerOf } from '../negotiation.js';
import type { RouteContext } from '../route-context.js';
import { type Document, documentOf, sendDocument } from '../sending/document.js';
import { cacheKey } from '../sending/response-cache.js';
import { catalogOf, queryOf, visitOf } from '../visit.js';

export function feedRoutes(context: RouteContext): Router {
  const router = Router();

  router.get('/opds', (request, response, next) => {
    if (!isBrowser(request)) return next();
    response.vary('Accept').redirect(createHrefs(visitOf(request).base, 'html').feed(''));
  });

  router.get('/opds/search{/:slug}/opensearch.xml', sendDescription);
  router.get('/opds/search/:slug', (request, response, next) => {
    // The Go project serves its description here.
    const query = queryOf(request);
    if (query.has('q') || query.has('query')) return next();
    catalogOf(request).sources.get(request.params.slug);
    return sendDescription(request, response);
  });

  for (const mount of [MOUNTS.opds2, MOUNTS.atom]) {
    for (const [path, route] of Object.entries(FEED_ROUTES)) {
      router.get(mount + path, serveFeed(context, route, renderFeed));
    }
  }
  return router;
}

/** Runs a route, renders its feed, and keeps the bytes unless the feed is volatile. */
export function serveFeed(
  { cache, metrics }: RouteContext,
  route: FeedRoute,
  render: (feed: Feed, request: FeedRequest, catalog: Catalog) => Document | Promise<Document>,
): (request: Request, response: Response) => Promise<void> {
  return async (request, response) => {
    metrics.cacheLookup('responses', false);
    const key = cacheKey(request, visitOf(request));
    const feedRequest = feedRequestOf(request);
    const catalog = catalogOf(request);
    const feed = await route(catalog, feedRequest);
    const document = await render(forDevice(feed, feedRequest, catalog), feedRequest, catalog);
    if (!feed.volatile) cache.set(key, { document, route: request.route.path });
    await sendDocument(request, response, document);
  };
}

function forDevice(
  feed: Feed,
  { device, reader, hrefs }: FeedRequest,
  { canConvert }: Catalog,
): Feed {
  const browser = hrefs.format === 'html' ? reader : undefined;
  const wanted = wantedFormats(device, browser);
  if (wanted.length === 0) return feed;
  const preference = { wanted, device, canConvert, hrefs, isKindle: browser === 'Kindle' };
  return { ...feed, entries: feed.entries.map((entry) => withWantedFirst(entry, preference)) };
}

export function feedRequestOf(request: Request): FeedRequest {
  const { base, format, by, device, path } = visitOf(request);
  // Express decodes a wildcard, but a source's path has to reach it as it was spelled.
  const below = /\/source\/[^/]*\/(.*)/.exec(path)?.[1] ?? '';
  return {
    params: { ...(request.params as Record<string, string>), path: below },
    query: queryOf(request),
    hrefs: createHrefs(base, format),
    byToken: by === 'token' || by === 'device',
    device,
    reader: readerOf(request),
  };
}

function renderFeed(feed: Feed, { hrefs }: FeedRequest): Document {
  return hrefs.format === 'opds2'
    ? documentOf(`${MediaType.opds2}; charset=utf-8`, renderOpds2(feed))
    : documentOf(`${feedMediaType(feed)};charset=utf-8`, renderAtom(feed));
}

/** It needs no login, so it doesn't tell whether a source exists. */
function sendDescription(request: Request, response: Response): Promise<void> {
  const { base, by, catalog } = visitOf(request);
  const slug = request.params.slug && encodeURIComponent(String(request.params.slug));
  const description = renderSearchDescription({
    title: by === 'nothing' ? 'Search' : catalog.server.title,
    atomTemplate: searchTemplate(createHrefs(absoluteBase(request) ?? base, 'atom'), slug),
  });
  return sendDocument(
    request,
    response,
    documentOf(`${MediaType.openSearch}; charset=utf-8`, description),
  );
}
