import { type Request, type Response, Router } from 'express';
import type { Book } from '../../aggregate/library/library.js';
import { RequestError } from '../../base/request-error.js';
import { requireBook } from '../../catalog/feeds/picks.js';
import { isLaterPart, relayBook } from '../../catalog/files/book-files.js';
import { urlInQuery } from '../../catalog/reachable-url.js';
import type { ProxiedKind } from '../../metrics/metrics.js';
import { readCount } from '../../pagination/window.js';
import { PLACEHOLDER } from '../../proxy/covers/covers.js';
import { nameInKoreader, readNameInUrl } from '../../proxy/links/download-name.js';
import type { Purpose, Target } from '../../proxy/links/sealer.js';
import { type Relayed, relayImage } from '../../proxy/relay/relay.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { RouteContext } from '../route-context.js';
import { documentOf, sendDocument } from '../sending/document.js';
import { passOn, sendRelayed, UNTRUSTED } from '../sending/send-relayed.js';
import { catalogOf, catalogOfSeal, queryOf } from '../visit.js';
import { feedRequestOf } from './feed-routes.js';

const DEFAULT_PAGE_WIDTH = 1600;

export function proxyRoutes(context: RouteContext): Router {
  const { metrics, files } = context;
  const router = Router();

  router.get('/opds/get/:id/:name', async (request, response) => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    const book = requireBook(catalog, request.params.id);
    const { format } = readNameInUrl(request.params.name);
    const asked = passOn(request, response, metrics);
    const relayed = await relayBook(catalog, files, { book, format }, asked);
    await sendBook(context, response, relayed, book);
  });

  router.get('/opds/file/:slug/:sealed/:name', async (request, response) => {
    const { upstream, url, name } = openLink(request, `file/${request.params.name}`);
    const inUrl = readNameInUrl(request.params.name);
    const file = { upstream, url, name: name ?? inUrl.name, format: inUrl.format };
    const relayed = await files.kept.relay(file, passOn(request, response, metrics));
    await sendBook(context, response, relayed);
  });

  router.get('/opds/download/:slug', async (request, response) => {
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(request.params.slug);
    const url = await urlInQuery(catalog, upstream, feedRequestOf(request));
    const relayed = await files.kept.relay({ upstream, url }, passOn(request, response, metrics));
    await sendBook(context, response, relayed);
  });

  router.get('/opds/stream/:slug/:sealed', async (request, response) => {
    const { upstream, url } = openLink(request, 'stream');
    const pageUrl = fillStream(url, queryOf(request));
    const relayed = await relayImage(upstream, pageUrl, passOn(request, response, metrics));
    await sendRelayed(response, relayed, counter(context, relayed, 'stream'));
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

/** Only a whole file that has reached the reader counts, towards Popular and for the sync. */
async function sendBook(
  context: RouteContext,
  response: Response,
  relayed: Relayed,
  known?: Book,
): Promise<void> {
  const catalog = catalogOf(response.req);
  const isWhole = response.req.method === 'GET' && relayed.status === 200;
  const watcher = isWhole ? context.watchDownload?.(catalog) : undefined;
  const count = counter(context, relayed, 'file');
  await sendRelayed(response, relayed, (chunk) => {
    count(chunk);
    watcher?.update(chunk);
  });
  if (!isWhole) return;
  try {
    const { slug, url } = relayed;
    const book = known ?? catalog.library().bookOfFile(slug, url);
    const counts = book && !(await isLaterPart(catalog, book, url));
    const fileName = nameInKoreader(relayed.headers['content-disposition'] ?? '');
    await Promise.all([
      counts && context.recordDownload(book.id),
      watcher?.finish({ bookId: book?.id, slug, url, fileName }),
    ]);
  } catch (error) {
    context.logger.warn(`A download was not counted: ${(error as Error).message}`);
  }
}

function counter(
  { metrics }: RouteContext,
  { slug }: Relayed,
  kind: ProxiedKind,
): (chunk: Buffer) => void {
  return (chunk) => metrics.proxied(slug, kind, chunk.length);
}

function fillStream(template: string, query: URLSearchParams): string {
  const page = readCount(query, 'page');
  if (page === undefined) throw new RequestError(400, 'The parameter "page" is missing.');
  // Some readers leave the width's placeholder as it is.
  const width = /^\d{1,5}$/.exec(query.get('width') ?? '')?.[0] ?? String(DEFAULT_PAGE_WIDTH);
  return template.replaceAll('{pageNumber}', String(page)).replaceAll('{maxWidth}', width);
}
