import express, { type ErrorRequestHandler, type Request, type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { hasLogin } from '../../config/config.js';
import type { Claim } from '../../users/accounts.js';
import { isDocumentId, readPlace } from '../../users/progress/place.js';
import type { Places } from '../../users/progress/places.js';
import { headerText } from '../access/claims.js';
import { type Dialect, jsonAnswer } from '../dialect.js';
import type { RouteContext } from '../route-context.js';
import { catalogOf } from '../visit.js';

// KOReader's progress sync: https://github.com/koreader/koreader-sync-server
// Its user sees our message only for a 402 on Register and a 401 on Login.

const LARGEST_KIB = 16;
const SYNC_IS_OFF =
  'The sync is off, because this server has no login. Its owner can make one at the set-up address, or set server.auth.';
const NO_SIGN_UP =
  'Accounts are made by the owner of this server. Use your name there, with the sync password on its Connect page.';

/** The original server's codes, by status. */
const CODES: Readonly<Record<number, number>> = { 401: 2001, 402: 2002, 403: 2003 };
const OTHER_ERROR = 2000;

export const KOSYNC: Dialect = {
  paths: /^\/kosync\//,
  needsNoLogin: ({ path }) => /^\/kosync\/(users\/create|healthcheck)$/.test(path),
  claimOf(request) {
    const [name, key] = ['x-auth-user', 'x-auth-key'].map((header) => headerText(request, header));
    return name === undefined || key === undefined ? undefined : syncClaim(name, key);
  },
  errorAnswer: ({ status, message }) => jsonAnswer({ code: CODES[status] ?? OTHER_ERROR, message }),
};

const nameTheFault: ErrorRequestHandler = (error: { status?: number }, _, __, next) =>
  next(
    error.status === 413
      ? new RequestError(413, `A sync record may be ${LARGEST_KIB} KiB at most.`)
      : new RequestError(400, 'The body is not a JSON object.'),
  );

const readBody = [express.json({ type: () => true, limit: LARGEST_KIB * 1024 }), nameTheFault];

export function kosyncRoutes({ server, login }: RouteContext): Router {
  const router = Router();

  router.get('/kosync/healthcheck', (_, response) => send(response, 200, { state: 'OK' }));

  // A 201 logs the device in, so Register does that for an account that exists.
  router.post('/kosync/users/create', readBody, async (request: Request, response: Response) => {
    if (!hasLogin(server)) throw new RequestError(402, SYNC_IS_OFF);
    const { username, password } = Object(request.body) as Record<string, unknown>;
    if (typeof username !== 'string' || typeof password !== 'string') {
      throw new RequestError(403, 'The fields "username" and "password" must be text.');
    }
    try {
      await login.verify(request, syncClaim(username, password));
    } catch (error) {
      const isWrong = error instanceof RequestError && error.status === 401;
      throw isWrong ? new RequestError(402, NO_SIGN_UP) : error;
    }
    send(response, 201, { username });
  });

  router.get('/kosync/users/auth', (request, response) => {
    placesOf(request);
    send(response, 200, { authorized: 'OK' });
  });

  router.put('/kosync/syncs/progress', readBody, async (request: Request, response: Response) => {
    const { document, timestamp } = await placesOf(request).put(readPlace(request.body));
    send(response, 200, { document, timestamp });
  });

  router.get('/kosync/syncs/progress/:document', async (request, response) => {
    const places = placesOf(request);
    const { document } = request.params;
    send(response, 200, (isDocumentId(document) && (await places.get(document))) || {});
  });

  return router;
}

function syncClaim(name: string, key: string): Claim {
  return { kind: 'sync key', name, secret: key.toLowerCase() };
}

function placesOf(request: Request): Places {
  const { sync } = catalogOf(request);
  if (!sync) throw new RequestError(401, SYNC_IS_OFF);
  return sync.places;
}

function send(response: Response, status: number, body: object): void {
  response.status(status).type('json').set('cache-control', 'no-store').end(JSON.stringify(body));
}
