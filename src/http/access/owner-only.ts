import type { NextFunction, Request, Response } from 'express';
import { RequestError } from '../../base/request-error.js';
import { OWNER } from '../../users/viewer.js';
import { catalogOf, visitOf } from '../visit.js';

/** Guards every route that changes something for everyone. */
export function ownerOnly(request: Request, response: Response, next: NextFunction): void {
  ownersEyesOnly(request, response, () => passwordOnly(request, response, next));
}

/** Guards what tells of all sources. The owner's tokens pass. */
export function ownersEyesOnly(request: Request, _: Response, next: NextFunction): void {
  if (catalogOf(request).viewer !== OWNER) {
    throw new RequestError(403, 'This is only for the owner of the library.');
  }
  next();
}

/** Guards every route that changes something of the reader's own. */
export function passwordOnly(request: Request, _: Response, next: NextFunction): void {
  if (visitOf(request).by !== 'password') {
    throw new RequestError(403, 'A device token can only read. Log in with the password.');
  }
  // A browser adds a remembered password to a form that any other site makes it send.
  if (isCrossSite(request)) throw new RequestError(403, 'Requests from other sites are refused.');
  next();
}

function isCrossSite(request: Request): boolean {
  const site = request.get('sec-fetch-site');
  if (site) return site !== 'same-origin' && site !== 'none';
  const origin = request.get('origin');
  if (!origin) return false;
  const { baseUrl } = request.app.locals;
  const ownHosts = [request.host, baseUrl && new URL(baseUrl).host];
  return !(URL.canParse(origin) && ownHosts.includes(new URL(origin).host));
}
