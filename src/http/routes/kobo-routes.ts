import { promisify } from 'node:util';
import express, { type Request, type RequestHandler, type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import type * as Api from '../../kobo/api.js';
import type { Kobo } from '../../kobo/kobo.js';
import { isProxied } from '../absolute-base.js';
import { type Dialect, jsonAnswer } from '../dialect.js';
import type { RouteContext } from '../route-context.js';
import { documentOf, sendDocument } from '../sending/document.js';
import { bookSender } from '../sending/send-book.js';
import { UNTRUSTED, untilReaderLeaves } from '../sending/send-relayed.js';
import { visitOf } from '../visit.js';

// The library sync of a stock Kobo. Kobo has published no description of it.

interface Call {
  readonly api: typeof Api;
  readonly kobo: Kobo;
  readonly request: Request;
  readonly response: Response;
  param(name: string): string;
  body(): Promise<unknown>;
}

const BASE = '/kobo/:token';
const LIBRARY = `${BASE}/v1/library`;
const NOT_A_DEVICE =
  'A Kobo syncs by an address of its own. Add it as a device on the Connect page.';

/** A Kobo sends a whole collection at once, and would try a refused one again at every sync. */
const readJson = promisify(express.json({ type: () => true, limit: '1mb' }));

export const KOBO: Dialect = {
  paths: /^\/kobo\//,
  // It also sends a bearer token, which is the store's or one that we made up.
  claimOf: (_, { path }) => ({ kind: 'token', secret: path.split('/')[2] ?? '' }),
  seeksBooks: ({ path }) => path.endsWith('/v1/library/sync'),
  errorAnswer: ({ message }) => jsonAnswer({ error: message }),
};

/** What a Kobo calls at the site's root, without its token. */
export const KOBO_READING_SERVICES: Dialect = {
  paths: /^\/api\/(v3\/content\/|UserStorage\/|internal\/notebooks\b)/i,
  needsNoLogin: () => true,
  errorAnswer: KOBO.errorAnswer,
};

export function koboRoutes(context: RouteContext): Router {
  const router = Router();
  const sendBook = bookSender(context);

  /** Answers with the result as JSON, unless the handler has answered. */
  const answer =
    (handle: (call: Call) => unknown, status = 200): RequestHandler =>
    async (request, response) => {
      const result = await handle(await callOf(context, request, response));
      if (!response.headersSent) send(response.status(status), result);
    };

  router.get(
    `${BASE}/v1/initialization`,
    answer(({ api, kobo, response }) => {
      // `{}` in Base64.
      response.set('x-kobo-apitoken', 'e30=');
      return { Resources: api.resources(kobo.address) };
    }),
  );

  router.get(
    `${LIBRARY}/sync`,
    answer(async ({ api, kobo, request, response }) => {
      if (request.method === 'HEAD') return undefined;
      const { items, token, hasMore } = await api.syncPage(kobo, request.get('x-kobo-synctoken'));
      response.set({ 'x-kobo-synctoken': token, ...(hasMore && { 'x-kobo-sync': 'continue' }) });
      return items;
    }),
  );

  const tags = `${LIBRARY}/tags`;
  const editTag = (
    edit: 'renameCollection' | 'addToCollection' | 'removeFromCollection',
    status?: number,
  ) =>
    answer(
      async ({ api, kobo, param, body }) => api[edit](kobo, param('id'), await body()),
      status,
    );
  router.post(
    tags,
    answer(async ({ api, kobo, body }) => api.createCollection(kobo, await body()), 201),
  );
  router.put(`${tags}/:id`, editTag('renameCollection'));
  router.delete(
    `${tags}/:id`,
    answer(({ api, kobo, param }) => api.deleteCollection(kobo, param('id'))),
  );
  router.post(`${tags}/:id/items`, editTag('addToCollection', 201));
  router.post(`${tags}/:id/items/delete`, editTag('removeFromCollection'));

  const book = `${LIBRARY}/:id`;
  router.get(
    `${book}/metadata`,
    answer(({ api, kobo, param }) => api.metadataOf(kobo, param('id'))),
  );
  router.get(
    `${book}/state`,
    answer(({ api, kobo, param }) => api.askedState(kobo, param('id'))),
  );
  router.put(
    `${book}/state`,
    answer(async ({ api, kobo, param, body }) => api.takeStates(kobo, param('id'), await body())),
  );
  router.delete(
    book,
    answer(({ api, kobo, param }) => api.decline(kobo, param('id')), 204),
  );

  router.get(
    `${BASE}/v1/books/:id/file/:name`,
    answer(async ({ api, kobo, param, response }) => {
      const { relayed, book } = await api.download(kobo, param('id'));
      await sendBook(response, relayed, book);
    }),
  );

  router.get(
    `${BASE}/v1/books/:id/thumbnail/:width/:height/*rest`,
    answer(async ({ api, kobo, param, request, response }) => {
      const box = { width: param('width'), height: param('height') };
      const { type, bytes } = await api.coverOf(kobo, param('id'), box);
      await sendDocument(
        request,
        response.set(UNTRUSTED),
        documentOf(type, bytes),
        'private, max-age=3600',
      );
    }),
  );

  router.use(
    BASE,
    answer(async ({ api, kobo, request, body }) => {
      const { UserKey = request.get('x-kobo-userkey') } = Object(await body().catch(() => {}));
      return api.storeAnswer(
        request.path,
        kobo.address,
        typeof UserKey === 'string' ? UserKey : '',
      );
    }),
  );

  // A Kobo replaces the highlights of each book that this names, so it names none.
  router.post('/api/v3/content/checkforchanges', (_, response) => send(response, []));
  router
    .route('/api/v3/content/:id/annotations')
    .get((_, response) => send(response, { annotations: [], nextPageOffsetToken: null }))
    .patch((_, response) => send(response.status(204), undefined));
  router.use('/api/internal/notebooks', (_, response) =>
    send(response, { data: [], totalResults: 0 }),
  );
  router.use(['/api/v3/content', '/api/UserStorage'], (_, response) => send(response, {}));

  return router;
}

async function callOf(context: RouteContext, request: Request, response: Response): Promise<Call> {
  const { devices, files } = context;
  const { device, catalog } = visitOf(request);
  if (!device) throw new RequestError(403, NOT_A_DEVICE);
  const signal = untilReaderLeaves(response);
  const [api] = await Promise.all([import('../../kobo/api.js'), catalog.untilLoaded()]);
  const address = `${rootOf(request, context)}/kobo/${device.token}`;
  const records = api.recordsOf(devices, device);
  return {
    ...{ api, request, response },
    kobo: { device, records, catalog, address, devices, files, signal },
    param: (name) => String(request.params[name]),
    body: () => readJson(request, response).then(() => request.body ?? {}),
  };
}

/** A Kobo leaves the port out of its Host header. */
function rootOf(request: Request, { server }: RouteContext): string {
  if (server.baseUrl) return server.baseUrl;
  const asked = URL.parse(`${request.protocol}://${request.host ?? ''}`);
  if (!asked) throw new RequestError(400, 'The request names no host.');
  const lacksPort = !/:\d+$/.test(request.host) && !isProxied(request);
  if (lacksPort) asked.port = String(request.socket.localPort);
  return asked.origin + visitOf(request).subPath;
}

function send(response: Response, value: unknown): void {
  response.set('cache-control', 'no-store');
  if (value === undefined) response.end();
  else response.type('json').end(JSON.stringify(value));
}
