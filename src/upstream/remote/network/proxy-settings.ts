import ipaddr from 'ipaddr.js';
import { parseHttpUrl, portOf } from '../../../config/origin.js';
import { UpstreamError } from '../../upstream-error.js';

export type Environment = Readonly<Record<string, string | undefined>>;

/** The proxy that leads to a URL, if one does. */
export type ProxyFor = (url: URL) => URL | undefined;

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

/** Reads `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY` as curl does. Undefined if no proxy is set. */
export function proxySettings(env: Environment): ProxyFor | undefined {
  const variable = (name: string): string => (env[name.toLowerCase()] || env[name] || '').trim();
  if (!variable('HTTP_PROXY') && !variable('HTTPS_PROXY')) return undefined;
  const exceptions =
    variable('NO_PROXY')
      .toLowerCase()
      .match(/[^\s,]+/g) ?? [];

  return (url) => {
    // Like undici, HTTP_PROXY serves both kinds if it is the only one.
    const isSecure = url.protocol === 'https:' && variable('HTTPS_PROXY');
    const name = isSecure ? 'HTTPS_PROXY' : 'HTTP_PROXY';
    const text = variable(name);
    if (!text || exceptions.some((exception) => covers(exception, url))) return undefined;
    const proxy = parseHttpUrl(text.includes('://') ? text : `http://${text}`);
    // A proxy on another machine would take loopback to mean itself.
    if (LOOPBACK.test(url.hostname) && !LOOPBACK.test(proxy?.hostname ?? '')) return undefined;
    if (proxy) return proxy;
    throw new UpstreamError('unreachable', `${name} is not the URL of an http or https proxy`, {
      advice: 'Correct it, or name this source in NO_PROXY.',
    });
  };
}

/** `*`, a domain with those below it, an address or a range; the middle two may have a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const hostname = url.hostname.replace(/^\[|[\].]$/g, '');
  if (ipaddr.isValidCIDR(exception)) return inRange(hostname, exception);
  const [, host = exception, port] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(exception) ?? [];
  if (port && Number(port) !== portOf(url)) return false;
  const domain = host.replace(/^(\*?\.|\[)|[\].]$/g, '');
  return `.${hostname}`.endsWith(`.${domain}`);
}

function inRange(hostname: string, range: string): boolean {
  if (!ipaddr.isValid(hostname)) return false;
  const address = ipaddr.parse(hostname);
  const [start, bits] = ipaddr.parseCIDR(range);
  return address.kind() === start.kind() && address.match(start, bits);
}
