import { unescape as percentDecode } from 'node:querystring';
import type { Clock } from '../../base/clock.js';
import { VERSION } from '../../base/version.js';
import type { Source } from '../../config/config.js';
import { isOwnOrigin, parseHttpUrl, upgraded } from '../../config/origin.js';
import type { UpstreamStream } from '../upstream.js';
import { UpstreamError } from '../upstream-error.js';
import { discard, exchange, type Request, type Send } from './exchange.js';
import { networkFault, statusFault } from './faults.js';
import { basicAuthorization, Login } from './login/login.js';
import { Connections } from './network/connections.js';
import type { Network } from './network/network.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** A restarted server leaves every socket of the pool stale. */
const MAX_STALE_SOCKETS = 5;

export interface Call extends Omit<Request, 'url'> {
  /** Any other status is a failure. */
  readonly expect: readonly number[];
}

export interface Answer extends UpstreamStream {
  /** After redirects. */
  readonly url: string;
}

/** Requests on behalf of one source: its login and headers, redirects, and the address guard. */
export class HttpClient {
  readonly #home: URL;
  readonly #userAgent: string;
  readonly #connections: Connections;
  readonly #sendHome: Send;

  constructor(
    private readonly source: Source,
    private readonly clock: Clock,
    network: Network,
    contact: string | undefined,
  ) {
    this.#home = new URL(source.url);
    this.#userAgent = userAgent(contact);
    this.#connections = new Connections(this.#home, network, clock);
    const send: Send = (request) => this.#send(request);
    const login = source.auth && !source.headers.authorization && new Login(source.auth, send);
    this.#sendHome = login ? (request) => login.send(request) : send;
  }

  async request(link: string, { expect, ...request }: Call): Promise<Answer> {
    let url = this.#locate(link);
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const ownOrigin = isOwnOrigin(this.#home, url);
      const headers = {
        'user-agent': this.#userAgent,
        ...request.headers,
        ...loginInLink(url),
        ...(ownOrigin && this.source.headers),
      };
      const hop = { ...request, url, headers };
      const response = await (ownOrigin ? this.#sendHome(hop) : this.#send(hop));
      if (expect.includes(response.status)) {
        return { ...response, url: url.origin + url.pathname + url.search };
      }
      discard(response);
      const { location } = response.headers;
      if (!REDIRECTS.has(response.status) || !location) {
        throw statusFault({ ...response, url, ownOrigin }, this.source, this.clock.now());
      }
      url = this.#locate(escapeBytes(location), url);
    }
    throw new UpstreamError('redirects', `the server redirected more than ${MAX_REDIRECTS} times`, {
      advice: `Check ${this.source.configKey}.url in your config, and any proxy before that server.`,
    });
  }

  close(): Promise<void> {
    return this.#connections.close();
  }

  #locate(link: string, base?: URL): URL {
    const url = parseHttpUrl(link, base);
    if (url) return upgraded(this.#home, url);
    throw new UpstreamError(
      'forbidden-address',
      'the source led to a link that is not http or https',
    );
  }

  async #send(request: Request): Promise<UpstreamStream> {
    for (let stale = 0; ; stale++) {
      try {
        return await exchange(this.#connections.dispatcher, this.clock, request);
      } catch (error) {
        request.signal.throwIfAborted();
        if (stale === MAX_STALE_SOCKETS || !this.#connections.wentStale(error as Error)) {
          throw networkFault(error as Error, this.source);
        }
      }
    }
  }
}

function userAgent(contact: string | undefined): string {
  const product = `opds-aggregator/${VERSION}`;
  return contact ? `${product} (+${contact.replace(/[^ -~]+/g, encodeURI)})` : product;
}

/** It goes to that link's own host, unless the source's login does. */
function loginInLink({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const credentials = { username: percentDecode(username), password: percentDecode(password) };
  return { authorization: basicAuthorization(credentials) };
}

/** Servers put raw UTF-8 into Location. Like a browser, we send the same bytes back. */
function escapeBytes(header: string): string {
  return header.replace(
    /[\x80-\xff]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
