import type { Request } from 'express';
import type { ServerConfig } from '../../config/config.js';
import type { Connection } from '../../web/pages/connect-page.js';
import { reachableOrigin } from '../public-url.js';
import { visitOf } from '../visit.js';

const THIS_MACHINE = /^(localhost|127(\.\d+){3}|0\.0\.0\.0|\[::1?\])$/;

/** What this visitor has to tell a reader app. It never holds a secret that they didn't send. */
export function connectionOf(request: Request, server: ServerConfig): Connection {
  const { base, token, catalog } = visitOf(request);
  const { origin, reach } = originOf(request, server);
  const login = token ? 'token' : 'password';
  const root = origin + base;
  if (!server.auth) return { root, bareRoot: root, reach, login: 'none' };
  const bareRoot = token ? root.replace(/\/k\/[^/]+$/, '') : root;
  return { root, bareRoot, reach, login, name: catalog.viewer.name };
}

function originOf(
  request: Request,
  { baseUrl, host = '::' }: ServerConfig,
): { origin: string; reach: Connection['reach'] } {
  if (baseUrl) return { origin: new URL(baseUrl).origin, reach: 'known' };
  const asked = `${request.protocol}://${request.host ?? ''}`;
  if (isElsewhere(asked)) return { origin: new URL(asked).origin, reach: 'known' };
  const origin = reachableOrigin({ address: host, port: request.socket.localPort ?? 0 });
  return { origin, reach: isElsewhere(origin) ? 'guessed' : 'this-machine' };
}

function isElsewhere(origin: string): boolean {
  return URL.canParse(origin) && !THIS_MACHINE.test(new URL(origin).hostname);
}
