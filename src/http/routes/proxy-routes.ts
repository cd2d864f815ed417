import { type Request, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { requireBook } from '../../catalog/feeds/picks.js';
import { relayBook } from '../../catalog/files/book-files.js';
import { urlInQuery } from '../../catalog/reachable-url.js';
import { recordPage } from '../../catalog/reading/record-page.js';
import { readCount } from '../../pagination/window.js';
import { PLACEHOLDER } from '../../proxy/covers/covers.js';
import { readNameInUrl } from '../../proxy/links/download-name.js';
import type { Purpose, Target } from '../../proxy/links/sealer.js';
import { relayImage } from '../../proxy/relay/relay.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { RouteContext } from '../route-context.js';
import { documentOf, sendDocument } from '../sending/document.js';
import { bookSender } from '../sending/send-book.js';
import { convertedOrWait, isConversion } from '../sending/send-converted.js';
import { passOn, sendRelayed, UNTRUSTED } from '../sending/send-relayed.js';
import { catalogOf, catalogOfSeal, queryOf } from '../visit.js';
import { feedRequestOf } from './feed-routes.js';

const DEFAULT_PAGE_WIDTH = 1600;

export function proxyRoutes(context: RouteContext): Router {
  const { metrics, files } = context;
  const router = Router();
  const sendBook = bookSender(context);

  router.get('/opds/get/:id/:name', async (request, response) => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    const book = requireBook(catalog, request.params.id);
    const { format } = readNameInUrl(request.params.name);
    const conversions = context.delivery?.conversions;
    const relayed =
      conversions && isConversion(response, book, format)
        ? await convertedOrWait(response, conversions, { book, format })
        : await relayBook(catalog, files, { book, format }, passOn(request, response, metrics));
    if (relayed) await sendBook(response, relayed, book);
  });

  router.get('/opds/file/:slug/:sealed/:name', async (request, response) => {
    const { upstream, url, name } = openLink(request, `file/${request.params.name}`);
    const inUrl = readNameInUrl(request.params.name);
    const file = { upstream, url, name: name ?? inUrl.name, format: inUrl.format };
    const relayed = await files.kept.relay(file, passOn(request, response, metrics));
    await sendBook(response, relayed);
  });

  router.get('/opds/download/:slug', async (request, response) => {
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(request.params.slug);
    const url = await urlInQuery(catalog, upstream, feedRequestOf(request));
    const relayed = await files.kept.relay({ upstream, url }, passOn(request, response, metrics));
    await sendBook(response, relayed);
  });

  router.get('/opds/stream/:slug/:sealed', async (request, response) => {
    const { upstream, url } = openLink(request, 'stream');
    const page = readCount(queryOf(request), 'page');
    if (page === undefined) throw new RequestError(400, 'The parameter "page" is missing.');
    const pageUrl = fillStream(url, page, queryOf(request));
    const relayed = await relayImage(upstream, pageUrl, passOn(request, response, metrics));
    await sendRelayed(response, relayed, ({ length }) =>
      metrics.proxied(relayed.slug, 'stream', length),
    );
    if (request.method !== 'GET') return;
    await recordPage(catalogOf(request), upstream, url, page).catch((error: Error) =>
      context.logger.warn(`A place in a comic was not kept: ${error.message}`),
    );
  });

  router.get('/opds/cover/:slug/:sealed', async (request, response) => {
    const { slug, sealed } = request.params;
    const { sources, sealer, gaps } = catalogOfSeal(request, context.catalogFor);
    const upstream = slug === gaps?.covers.source.slug ? gaps.covers : sources.get(slug);
    const cover = await files.covers.get(
      upstream,
      sealer.open(upstream.source, 'cover', sealed).url,
    );
    metrics.proxied(upstream.source.slug, 'cover', cover.bytes.length);
    response.set({ ...UNTRUSTED, 'cross-origin-resource-policy': 'cross-origin' });
    const caching = cover === PLACEHOLDER ? 'no-store' : 'private, max-age=3600';
    await sendDocument(request, response, documentOf(cover.type, cover.bytes), caching);
  });

  router.get('/opds/page/:slug/:sealed', async (request, response) => {
    const { upstream, url } = openLink(request, 'page');
    if (!(await upstream.mayReveal(url))) {
      throw new RequestError(403, `This web page opens only at ${upstream.source.name} itself.`);
    }
    response.redirect(url);
  });

  return router;
}

function openLink(
  request: Request<{ slug: string; sealed: string }>,
  purpose: Purpose,
): Target & { readonly upstream: Upstream } {
  const { sources, sealer } = catalogOf(request);
  const upstream = sources.get(request.params.slug);
  return { upstream, ...sealer.open(upstream.source, purpose, request.params.sealed) };
}

function fillStream(template: string, page: number, query: URLSearchParams): string {
  // Some readers leave the width's placeholder as it is.
  const width = /^\d{1,5}$/.exec(query.get('width') ?? '')?.[0] ?? String(DEFAULT_PAGE_WIDTH);
  return template.replaceAll('{pageNumber}', String(page)).replaceAll('{maxWidth}', width);
}
