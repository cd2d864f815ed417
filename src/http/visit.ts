import type { IncomingMessage } from 'node:http';
import { RequestError } from '../base/request-error.js';
import type { Catalog, CatalogFor } from '../catalog/catalog.js';
import { hasLogin, type ServerConfig } from '../config/config.js';
import type { Format } from '../proxy/links/hrefs.js';
import { OWNER } from '../users/viewer.js';
import type { Visitor } from '../users/visitor.js';
import type { Dialect, Target } from './dialect.js';
import { formatOf, isBrowser } from './negotiation.js';

/** What a request asks for, and how it is to be answered. */
export interface Destination extends Target {
  readonly format: Format;
  readonly token?: string;
  /** The part of the public URL's path that precedes ours. */
  readonly subPath: string;
  /** What our links start with for this reader. */
  readonly base: string;
  readonly dialect?: Dialect;
}

export interface Visit extends Destination, Visitor {
  readonly catalog: Catalog;
}

export function createLocator(
  server: ServerConfig,
  dialects: readonly Dialect[],
): (request: IncomingMessage, viaTrustedProxy: boolean) => Destination {
  const { baseUrl } = server;
  const configured = baseUrl && new URL(baseUrl).pathname.replace(/\/$/, '');

  return (request, viaTrustedProxy) => {
    const [, whole = '', search = ''] = /^([^?]*)(.*)/s.exec(request.url ?? '') ?? [];
    const subPath = configured ?? (viaTrustedProxy ? forwardedPrefix(request) : '');
    const below = withoutSubPath(request, whole, subPath);
    const [prefix = '', inPath] = /^\/k\/([^/]+)/.exec(below) ?? [];
    const path = below.slice(prefix.length) || '/';
    const token = inPath ? decode(inPath) : tokenInQuery(search);
    const format = formatOf(request, path);
    // A browser stays on the host that it came by; its login is tied to that.
    const root = format === 'html' ? subPath : (baseUrl ?? subPath);
    const base = token && hasLogin(server) ? `${root}/k/${encodeURIComponent(token)}` : root;
    const dialect = dialects.find(({ paths }) => paths.test(path));
    return { path, search, format, token, subPath, base, dialect };
  };
}

/** The proxy may have taken it off already. */
function withoutSubPath(request: IncomingMessage, path: string, subPath: string): string {
  const rest = path.slice(subPath.length);
  if (!subPath || !path.startsWith(subPath) || !/^(\/|$)/.test(rest)) return path;
  return subPath === '/opds' && isOwnOpdsPath(request, rest) ? path : rest;
}

/** Under the sub-path `/opds`, a path can start that way for either reason. */
function isOwnOpdsPath(request: IncomingMessage, rest: string): boolean {
  if (/^\/(file|get|cover|stream|page|download|v2)\b/.test(rest)) return true;
  return (
    !isBrowser(request) &&
    !/^\/(opds|k|api|metrics|healthz|readyz|solr|kosync|kobo|torznab|search\.json)\b/.test(rest)
  );
}

function forwardedPrefix({ headers }: IncomingMessage): string {
  return /^((?:\/[\w.~-]+)+)\/?$/.exec(String(headers['x-forwarded-prefix']))?.[1] ?? '';
}

function tokenInQuery(search: string): string | undefined {
  return (search.includes('apikey=') && new URLSearchParams(search).get('apikey')) || undefined;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw new RequestError(400, 'The address has a broken percent escape.');
  }
}

const visits = new WeakMap<IncomingMessage, Visit>();

export function admit(request: IncomingMessage, visit: Visit): void {
  visits.set(request, visit);
  request.url = visit.path + visit.search;
}

export function visitOf(request: IncomingMessage): Visit {
  const visit = visits.get(request);
  if (!visit) throw new Error('a request reached a route without passing the login');
  return visit;
}

export function catalogOf(request: IncomingMessage): Catalog {
  return visitOf(request).catalog;
}

/** For a sealed link that needs no login. A guest sees no source, but the seal is their leave. */
export function catalogOfSeal(request: IncomingMessage, catalogFor: CatalogFor): Catalog {
  const { by, catalog } = visitOf(request);
  return (by === 'nothing' && catalogFor(OWNER)) || catalog;
}

export function queryOf(request: IncomingMessage): URLSearchParams {
  return new URLSearchParams(visitOf(request).search);
}
