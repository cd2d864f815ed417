import type { Request } from 'express';
import type { ServerConfig } from '../config/config.js';
import type { Connection } from '../web/parts/address.js';
import { absoluteBase, isProxied } from './absolute-base.js';
import { reachableOrigin } from './public-url.js';
import { visitOf } from './visit.js';

const THIS_MACHINE = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;

/** Where this visitor's devices find the server, and how sure that is. */
export function connectionOf(request: Request, server: ServerConfig): Connection {
  const { token, by } = visitOf(request);
  const { root, reach } = rootOf(request, server);
  return {
    root,
    reach,
    ownRoot: token && by !== 'open' ? `${root}/k/${encodeURIComponent(token)}` : root,
  };
}

function rootOf(
  request: Request,
  { baseUrl, host = '::' }: ServerConfig,
): Omit<Connection, 'ownRoot'> {
  if (baseUrl) return { root: baseUrl, reach: 'known' };
  const { subPath } = visitOf(request);
  const asked = `${request.protocol}://${request.host ?? ''}`;
  const isHidden = absoluteBase(request) === undefined;
  if (isElsewhere(asked) || (isProxied(request) && !isHidden)) {
    const reach = isHidden || isProxied(request) ? 'proxied' : 'known';
    return { root: new URL(asked).origin + subPath, reach };
  }
  const origin = reachableOrigin({ address: host, port: request.socket.localPort ?? 0 });
  const guess = isElsewhere(origin) ? 'guessed' : 'this-machine';
  return { root: origin + subPath, reach: isHidden ? 'proxied' : guess };
}

function isElsewhere(origin: string): boolean {
  return URL.canParse(origin) && !THIS_MACHINE.test(new URL(origin).hostname);
}
