import { type Request, type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { OFFERED_FORMATS } from '../../catalog/api/torznab/categories.js';
import { torznabError } from '../../catalog/api/torznab/errors.js';
import { readSearch } from '../../catalog/api/torznab/read-search.js';
import { findReleases } from '../../catalog/api/torznab/releases.js';
import { renderCaps, renderReleases, TORRENT_TYPE } from '../../catalog/api/torznab/render.js';
import { openSeed, seedPath } from '../../catalog/api/torznab/seed-link.js';
import { Seeder } from '../../catalog/api/torznab/seeder.js';
import { torrentFile } from '../../catalog/api/torznab/torrent-file.js';
import { requireBook } from '../../catalog/feeds/picks.js';
import { requireFile, wholeBookLink } from '../../catalog/files/book-files.js';
import { attachment, nameOnDisk, readNameInUrl } from '../../proxy/links/download-name.js';
import { absoluteBase } from '../absolute-base.js';
import type { Dialect, Target } from '../dialect.js';
import type { RouteContext } from '../route-context.js';
import { documentOf, sendDocument } from '../sending/document.js';
import { UNTRUSTED, untilReaderLeaves } from '../sending/send-relayed.js';
import { catalogOf, catalogOfSeal, queryOf, visitOf } from '../visit.js';

const XML = 'application/xml';

export const TORZNAB_API: Dialect = {
  paths: /^\/torznab\/api\/?$/,
  // LazyLibrarian asks for the capabilities before it sends its key.
  needsNoLogin: (target) => functionOf(target) === 'caps',
  seeksBooks: (target) => functionOf(target) !== 'caps',
  errorAnswer: ({ status, message }) => ({
    status: 200,
    type: XML,
    body: torznabError(status, message),
  }),
};

export const TORZNAB_SEEDS: Dialect = {
  paths: /^\/torznab\/seed\//,
  needsNoLogin: () => true,
  errorAnswer: ({ message }) => ({ type: 'text/plain', body: `${message}\n` }),
};

export function torznabRoutes({ files, metrics, catalogFor }: RouteContext): Router {
  const router = Router();
  const seeder = new Seeder({ ...files, onFault: metrics.upstreamFailure });

  router.get('/torznab/api', async (request, response) => {
    await sendDocument(
      request,
      response,
      documentOf(`${XML}; charset=utf-8`, await answer(request)),
    );
  });

  router.get('/torznab/torrent/:id/:name.torrent', async (request, response) => {
    const askerLeft = untilReaderLeaves(response);
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    const book = requireBook(catalog, request.params.id);
    const { format: named } = readNameInUrl(request.params.name);
    const format = requireFile(OFFERED_FORMATS.find((offered) => offered === named));
    const link = requireFile(await wholeBookLink(catalog, book, format));
    const hashed = await seeder.hash(link, askerLeft);
    const seedUrl = baseWithoutToken(request) + seedPath(catalog, book, hashed);
    const torrent = await torrentFile(nameOnDisk(book.fileName, format), hashed, seedUrl);
    const extension = `${format.extension}.torrent`;
    response.set('content-disposition', attachment(book.fileName, { extension }));
    await sendDocument(request, response, documentOf(TORRENT_TYPE, torrent));
  });

  router.get('/torznab/seed/:slug/:sealed/:name', async (request, response) => {
    const { copy, key } = await openSeed(
      catalogOfSeal(request, catalogFor),
      catalogFor,
      request.params,
    );
    await sendKept(response, await seeder.pathOf(key, copy), key);
    const sent = request.method === 'GET' && response.statusCode <= 206;
    const bytes = sent ? Number(response.get('content-length')) : 0;
    metrics.proxied(copy.upstream.source.slug, 'seed', bytes);
  });

  return router;
}

function functionOf({ search }: Target): string {
  return new URLSearchParams(search).get('t') ?? '';
}

async function answer(request: Request): Promise<string> {
  const name = functionOf(visitOf(request));
  if (name === 'caps') return renderCaps();
  if (name !== 'search' && name !== 'book') {
    throw new RequestError(404, 'No such function. The parameter "t" is caps, search or book.');
  }
  const catalog = catalogOf(request);
  const releases = await findReleases(catalog, readSearch(queryOf(request)));
  return renderReleases({ title: catalog.server.title, base: requireBase(request) }, releases);
}

function requireBase(request: Request): string {
  const base = absoluteBase(request);
  if (!base)
    throw new RequestError(
      400,
      'This server does not know its own address behind a proxy. Set server.base_url.',
    );
  return base;
}

function baseWithoutToken(request: Request): string {
  const base = requireBase(request);
  return visitOf(request).token ? base.replace(/\/k\/[^/]+$/, '') : base;
}

function sendKept(response: Response, path: string, key: string): Promise<void> {
  const headers = {
    ...UNTRUSTED,
    'content-type': 'application/octet-stream',
    'cache-control': 'private, no-cache',
    etag: `"${key}"`,
  };
  // The data folder is usually below `.local`.
  const options = { headers, dotfiles: 'allow', lastModified: false } as const;
  return new Promise((resolve, reject) => {
    response.sendFile(path, options, (error) => (error ? reject(error) : resolve()));
  });
}
