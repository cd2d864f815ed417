import { pipeline } from 'node:stream/promises';
import { type Request, type Response, Router } from 'express';
import type { Book } from '../../aggregate/library/library.js';
import { RequestError } from '../../base/request-error.js';
import { bookOfFile, relayBook } from '../../catalog/book-files.js';
import { requireBook } from '../../catalog/feeds/picks.js';
import { urlInQuery } from '../../catalog/reachable-url.js';
import type { ProxiedKind } from '../../metrics/metrics.js';
import { readCount } from '../../pagination/window.js';
import { readNameInUrl } from '../../proxy/download-name.js';
import { type Relayed, relayFile, relayImage } from '../../proxy/relay.js';
import { blame } from '../../upstream/blame.js';
import type { StreamRequest } from '../../upstream/upstream.js';
import { bodySink } from '../body-sink.js';
import { documentOf, sendDocument } from '../document.js';
import type { RouteContext } from '../route-context.js';
import { catalogOf, queryOf } from '../visit.js';
import { feedRequestOf } from './feed-routes.js';

// A source's bytes are served from our origin, so a browser must never run them.
const UNTRUSTED = { 'content-security-policy': "sandbox; default-src 'none'" };
const FORWARDED = ['range', 'if-range', 'if-none-match', 'if-modified-since'];
const DEFAULT_PAGE_WIDTH = 1600;

export function proxyRoutes(context: RouteContext): Router {
  const { covers, metrics } = context;
  const router = Router();

  router.get('/opds/get/:id/:name', async (request, response) => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    const book = requireBook(catalog, request.params.id);
    const relayed = await relayBook(catalog, book, request.params.name, passOn(request, response));
    await sendBook(context, response, relayed, async () => book);
  });

  router.get('/opds/file/:slug/:sealed/:name', async (request, response) => {
    const { slug, sealed, name } = request.params;
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(slug);
    const target = catalog.sealer.open(upstream.source, `file/${name}`, sealed);
    const inUrl = readNameInUrl(name);
    const file = { url: target.url, name: target.name ?? inUrl.name, format: inUrl.format };
    const relayed = await relayFile(upstream, file, passOn(request, response));
    await sendBook(context, response, relayed, () => bookOfFile(catalog, relayed.slug, file));
  });

  router.get('/opds/download/:slug', async (request, response) => {
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(request.params.slug);
    const url = await urlInQuery(catalog, upstream, feedRequestOf(request));
    await send(
      context,
      response,
      await relayFile(upstream, { url }, passOn(request, response)),
      'file',
    );
  });

  router.get('/opds/stream/:slug/:sealed', async (request, response) => {
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(request.params.slug);
    const { url } = catalog.sealer.open(upstream.source, 'stream', request.params.sealed);
    const pageUrl = fillStream(url, queryOf(request));
    await send(
      context,
      response,
      await relayImage(upstream, pageUrl, passOn(request, response)),
      'stream',
    );
  });

  router.get('/opds/cover/:slug/:sealed', async (request, response) => {
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(request.params.slug);
    const { url } = catalog.sealer.open(upstream.source, 'cover', request.params.sealed);
    const { type, bytes } = await covers(upstream, url);
    metrics.proxied(upstream.source.slug, 'cover', bytes.length);
    response.set({ ...UNTRUSTED, 'cross-origin-resource-policy': 'cross-origin' });
    await sendDocument(request, response, documentOf(type, bytes), 'private, max-age=3600');
  });

  router.get('/opds/page/:slug/:sealed', async (request, response) => {
    const catalog = catalogOf(request);
    const upstream = catalog.sources.get(request.params.slug);
    const { url } = catalog.sealer.open(upstream.source, 'page', request.params.sealed);
    if (!(await upstream.mayReveal(url))) {
      throw new RequestError(403, `This web page opens only at ${upstream.source.name} itself.`);
    }
    response.redirect(url);
  });

  return router;
}

function passOn(request: Request, response: Response): StreamRequest {
  const readerLeft = new AbortController();
  if (response.destroyed) readerLeft.abort();
  response.once('close', () => readerLeft.abort());
  const headers = FORWARDED.flatMap((name) =>
    request.get(name) ? [[name, request.get(name)]] : [],
  );
  return {
    method: request.method === 'HEAD' ? 'HEAD' : 'GET',
    headers: Object.fromEntries(headers),
    signal: readerLeft.signal,
  };
}

/** Only a whole file that has reached the reader counts towards Popular. */
async function sendBook(
  context: RouteContext,
  response: Response,
  relayed: Relayed,
  identify: () => Promise<Book | undefined>,
): Promise<void> {
  await send(context, response, relayed, 'file');
  if (response.req.method !== 'GET' || relayed.status !== 200) return;
  try {
    const book = await identify();
    if (book) await context.recordDownload(book.id);
  } catch (error) {
    context.logger.warn(`A download was not counted: ${(error as Error).message}`);
  }
}

async function send(
  { metrics }: RouteContext,
  response: Response,
  { slug, status, headers, start, rest }: Relayed,
  kind: ProxiedKind,
): Promise<void> {
  const { source } = catalogOf(response.req).sources.get(slug);
  response.writeHead(status, { ...headers, ...UNTRUSTED, 'cache-control': 'private, no-cache' });
  if (response.req.method === 'HEAD' || status > 206) {
    rest.destroy();
    response.end();
    return;
  }
  const count = (bytes: number): void => metrics.proxied(slug, kind, bytes);
  count(start.length);
  response.write(start);
  await pipeline(rest, bodySink(response, count)).catch((error: unknown) => {
    throw blame(source, error);
  });
}

function fillStream(template: string, query: URLSearchParams): string {
  const page = readCount(query, 'page');
  if (page === undefined) throw new RequestError(400, 'The parameter "page" is missing.');
  // Some readers leave the width's placeholder as it is.
  const width = /^\d{1,5}$/.exec(query.get('width') ?? '')?.[0] ?? String(DEFAULT_PAGE_WIDTH);
  return template.replaceAll('{pageNumber}', String(page)).replaceAll('{maxWidth}', width);
}
