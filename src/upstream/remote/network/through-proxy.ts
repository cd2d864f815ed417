import { once } from 'node:events';
import { isIP, type Socket } from 'node:net';
import { unescape as percentDecode } from 'node:querystring';
import { connect as connectTls } from 'node:tls';
import type { Dispatcher } from 'undici';
import { portOf } from '../../../config/origin.js';
import { UpstreamError } from '../../upstream-error.js';
import { proxyFault } from '../faults.js';
import { addressesOf, bareHostname, type Network } from './network.js';
import { wholeUndici } from './undici-parts.js';

/** A socket on which to ask for `url`: the proxy's own for http, and a tunnel through it for https. */
export async function dialThrough(
  proxy: URL,
  url: URL,
  network: Network,
  signal: AbortSignal,
): Promise<Socket> {
  const socket = await dialProxy(proxy, network, signal);
  if (url.protocol === 'http:') return socket;
  const host = bareHostname(url);
  const servername = isIP(host) ? undefined : host;
  try {
    await openTunnel(socket, proxy, url, signal);
    const secure = connectTls({ socket, host, servername, ALPNProtocols: ['http/1.1'] });
    await once(secure, 'secureConnect', { signal });
    return secure;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** A proxy is asked for a whole URL. Inside a tunnel nothing changes, so its login stays outside. */
export function addressedToProxy(
  options: Dispatcher.DispatchOptions,
  network: Network,
): Dispatcher.DispatchOptions {
  const url = new URL(String(options.origin));
  const proxy = url.protocol === 'http:' ? network.proxyFor?.(url) : undefined;
  if (!proxy) return options;
  const headers = { host: url.host, ...options.headers, ...loginTo(proxy) };
  return { ...options, path: url.origin + options.path, headers } as Dispatcher.DispatchOptions;
}

async function dialProxy(proxy: URL, network: Network, signal: AbortSignal): Promise<Socket> {
  try {
    const addresses = await addressesOf(proxy, network);
    const secure = proxy.protocol === 'https:';
    const target = { hostname: bareHostname(proxy), addresses, port: portOf(proxy), secure };
    return await network.connect(target, signal);
  } catch (error) {
    const { code = 'no answer' } = error as NodeJS.ErrnoException;
    throw new UpstreamError('unreachable', `the outbound proxy could not be reached (${code})`, {
      advice: 'Check HTTP_PROXY and HTTPS_PROXY, or name this source in NO_PROXY.',
    });
  }
}

async function openTunnel(
  socket: Socket,
  proxy: URL,
  url: URL,
  signal: AbortSignal,
): Promise<void> {
  const { Client } = wholeUndici();
  const client = new Client(proxy.origin, {
    connect: (_, callback) => process.nextTick(callback, null, socket),
  });
  const path = `${url.hostname}:${portOf(url)}`;
  const headers = { host: path, ...loginTo(proxy) };
  try {
    const { statusCode } = await client.connect({ path, headers, signal });
    if (statusCode < 200 || statusCode > 299) throw proxyFault(statusCode);
  } finally {
    // The socket is no longer the client's, once the proxy has answered.
    await client.destroy();
  }
}

function loginTo({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const login = Buffer.from(percentDecode(`${username}:${password}`)).toString('base64');
  return { 'proxy-authorization': `Basic ${login}` };
}
