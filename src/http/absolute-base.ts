import type { Request } from 'express';
import type { ProxyTrust } from './access/client-address.js';
import { visitOf } from './visit.js';

const PROXY_HEADERS = ['x-forwarded-for', 'x-forwarded-proto', 'x-real-ip', 'forwarded', 'via'];

/**
 * The visit's base with an origin before it, unless a proxy that we don't trust hides which one
 * the reader used. It can come from a header, so nothing made with it may be cached for others.
 */
export function absoluteBase(request: Request): string | undefined {
  const { base } = visitOf(request);
  if (/^https?:/.test(base)) return base;
  const origin = request.app.locals.baseUrl ?? askedOrigin(request);
  return origin && URL.canParse(origin) ? new URL(origin).origin + base : undefined;
}

export function isProxied(request: Request): boolean {
  return PROXY_HEADERS.some((name) => request.get(name));
}

function askedOrigin(request: Request): string | undefined {
  const isTrusted: ProxyTrust = request.app.get('trust proxy fn');
  // Left to itself, nginx adds no header, puts our own address in Host, and speaks HTTP/1.0.
  const isKnown = isProxied(request)
    ? isTrusted(request.socket.remoteAddress ?? '', 0)
    : request.httpVersion !== '1.0';
  return isKnown && request.host ? `${request.protocol}://${request.host}` : undefined;
}
