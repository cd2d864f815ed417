import type { Request, RequestHandler } from 'express';
import { RequestError } from '../../base/request-error.js';
import { type Right, whyNot } from '../../users/visitor.js';
import { visitOf } from '../visit.js';

/** Guards a route that takes a right. If it changes something, no other site may set it off. */
export function allow(right: Right): RequestHandler {
  return (request, _, next) => {
    const refusal = whyNot(visitOf(request), right);
    if (refusal) throw new RequestError(403, refusal);
    // A browser adds a remembered login to a form that any other site makes it send.
    if (request.method !== 'GET' && request.method !== 'HEAD' && isCrossSite(request)) {
      throw new RequestError(
        403,
        'Requests from other sites are refused. Behind a proxy, set server.base_url.',
      );
    }
    next();
  };
}

/** Browsers send the first header only over https, and e-readers' send only the last. */
function isCrossSite(request: Request): boolean {
  const site = request.get('sec-fetch-site');
  if (site) return site !== 'same-origin' && site !== 'none';
  const sender = request.get('origin') ?? request.get('referer');
  if (!sender) return false;
  const { baseUrl } = request.app.locals;
  const ownHosts = [request.host, baseUrl && new URL(baseUrl).host];
  return !(URL.canParse(sender) && ownHosts.includes(new URL(sender).host));
}
