import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import type { Request } from 'express';
import helmet from 'helmet';
import { SECOND } from '../base/clock.js';
import type { ProxyTrust } from './access/client-address.js';
import { Login } from './access/login.js';
import type { WrongGuesses } from './access/wrong-guesses.js';
import { sourcesSought } from './arrivals.js';
import { createExpressApp } from './express-app.js';
import type { Services } from './route-context.js';
import { DIALECTS } from './routes/routers.js';
import { sendDocument } from './sending/document.js';
import { cacheKey, createResponseCache } from './sending/response-cache.js';
import { sendError } from './sending/send-error.js';
import { admit, createLocator, type Destination } from './visit.js';

/** nginx's status for a client that hung up before the answer was whole. */
const READER_LEFT = 499;

/** Background work yields to every request but these. */
const MONITORING = /^\/(?:(?:api\/)?status|metrics|healthz|readyz)\/?$/;

const setSecurityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      imgSrc: ["'self'", 'data:'],
      styleSrc: ["'self'"],
      formAction: ["'self'"],
      baseUri: ["'none'"],
      frameAncestors: ["'none'"],
    },
  },
  // Keeps a token in the path from other sites, and still lets our own forms name their origin.
  referrerPolicy: { policy: 'same-origin' },
  // Whoever ends TLS knows whether the whole host can be held to it.
  strictTransportSecurity: false,
  // Browsers complain of these two over plain HTTP.
  crossOriginOpenerPolicy: false,
  originAgentCluster: false,
});

/**
 * The way of every request: security headers, login, the response cache, and only then Express,
 * which alone costs more than all of a cached answer.
 */
export function createHandler(services: Services, guesses: WrongGuesses): RequestListener {
  const { server, catalogFor, metrics, logger } = services;
  const cache = createResponseCache();
  const isTrusted: ProxyTrust = (address, hop) => app.get('trust proxy fn')(address, hop);
  const login = new Login({ ...services, guesses, isTrusted });
  const app = createExpressApp({ ...services, cache, login });
  const locate = createLocator(server, DIALECTS);

  return async (request, response) => {
    const observation = observe(services, request, response);
    let destination: Destination | undefined;
    try {
      setSecurityHeaders(request, response, () => {});
      destination = locate(request, isTrusted(request.socket.remoteAddress ?? '', 0));
      const visitor = await login.identify(request, destination);
      const catalog = catalogFor(visitor.viewer);
      if (!catalog) throw new Error('an account has no catalog');
      // Spreading two objects would take a tenth of a cached answer.
      const visit = Object.assign({}, destination, visitor, { viewer: catalog.viewer, catalog });

      if (!MONITORING.test(visit.path)) response.once('close', services.keeping.traffic.begin());
      const sought = sourcesSought(visit);
      const arrivals = sought && services.checkArrivals?.(sought);
      if (arrivals) await arrivals;

      const isRead = request.method === 'GET' || request.method === 'HEAD';
      const cached = isRead && cache.get(cacheKey(request, visit));
      if (cached) {
        metrics.cacheLookup('responses', true);
        observation.route = cached.route;
        await sendDocument(request, response, cached.document);
      } else {
        admit(request, visit);
        app(request, response);
      }
    } catch (error) {
      sendError(response, error, destination, logger);
    }
  };
}

/** A route's pattern stands in for the path, which can hold a token and has endless values. */
function observe(
  { metrics, logger }: Services,
  request: IncomingMessage,
  response: ServerResponse,
): { route?: string } {
  const observation: { route?: string } = {};
  const started = performance.now();
  response.on('close', () => {
    const route: string = observation.route ?? (request as Request).route?.path ?? 'other';
    const { method = '' } = request;
    const status =
      response.writableEnded || response.statusCode >= 500 ? response.statusCode : READER_LEFT;
    const ms = performance.now() - started;
    metrics.request(route, method, status, ms / SECOND);
    logger.debug({ method, route, status, ms: Math.round(ms) }, 'Request');
  });
  return observation;
}
