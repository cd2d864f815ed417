import { unescape as percentDecode } from 'node:querystring';
import { untilAborted } from '../../base/abort.js';
import { type Clock, SECOND } from '../../base/clock.js';
import { VERSION } from '../../base/version.js';
import type { Source } from '../../config/config.js';
import { isOwnOrigin, parseHttpUrl, upgraded } from '../../config/origin.js';
import { settingPlace } from '../../config/setting-name.js';
import type { UpstreamStream } from '../upstream.js';
import { asFailure, UpstreamError } from '../upstream-error.js';
import { discard, type Request, type Send } from './exchange.js';
import { statusFault } from './faults.js';
import { CookieJar } from './login/cookie-jar.js';
import { basicAuthorization, Login } from './login/login.js';
import { Session } from './login/session.js';
import { Connections } from './network/connections.js';
import type { Network } from './network/network.js';
import { Transport } from './transport.js';

const MAX_REDIRECTS = 5;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const RENEWAL_PATIENCE = 5 * SECOND;

export interface Call extends Omit<Request, 'url'> {
  /** Any other status is a failure. */
  readonly expect: readonly number[];
  /** Then a web page in its place is a refusal. */
  readonly expectsFile?: boolean;
  /** It asks for the source's root, or for what may be it. */
  readonly startsSession?: boolean;
}

export interface Answer extends UpstreamStream {
  /** After redirects. */
  readonly url: string;
  readonly redirected: boolean;
}

/** Requests on behalf of one source: its login, headers and cookies, redirects, and the address guard. */
export class HttpClient {
  readonly #home: URL;
  readonly #userAgent: string;
  readonly #connections: Connections;
  readonly #transport: Transport;
  readonly #jar: CookieJar;
  readonly #session: Session;
  readonly #sendHome: Send;

  constructor(
    private readonly source: Source,
    private readonly clock: Clock,
    network: Network,
    contact: string | undefined,
    /** Where the catalog's root turned out to be. */
    private readonly rootUrl = (): string => source.url,
  ) {
    this.#home = new URL(source.url);
    this.#userAgent = userAgent(contact);
    this.#connections = new Connections(this.#home, network, clock);
    this.#transport = new Transport(source, clock, this.#connections);
    this.#jar = new CookieJar(clock);
    this.#session = new Session(this.#jar, clock, () => this.#visitRoot());
    const send: Send = (request) => this.#send(request);
    const login = source.auth && !source.headers.authorization && new Login(source.auth, send);
    this.#sendHome = login ? (request) => login.send(request) : send;
  }

  async request(link: string, call: Call): Promise<Answer> {
    const outcome = await this.#inSession(link, call);
    if (outcome instanceof UpstreamError) throw outcome;
    return outcome;
  }

  isPrivate(): Promise<boolean> {
    return this.#connections.isPrivate();
  }

  async #inSession(link: string, call: Call): Promise<Answer | UpstreamError> {
    const url = this.#locate(link);
    const sent = this.#jar.header(url);
    const first = await this.#follow(link, call).catch(asFailure);
    // The root is where a session starts, so only a stale one can be in its way.
    const mayLackSession = isOwnOrigin(this.#home, url) && (sent || !call.startsSession);
    if (!mayLackSession || !isTurnedAway(first, call)) return first;
    const renewed = await untilAborted(this.#session.renew(), call.signal);
    if (!renewed || this.#jar.header(url) === sent) return first;

    if (!(first instanceof UpstreamError)) discard(first);
    const second = await this.#follow(link, call).catch(asFailure);
    if (isTurnedAway(second, call)) this.#session.pause();
    return second;
  }

  async #follow(link: string, { expect, ...request }: Call): Promise<Answer> {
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
        return {
          ...response,
          url: url.origin + url.pathname + url.search,
          redirected: redirects > 0,
        };
      }
      discard(response);
      const { location } = response.headers;
      if (!REDIRECTS.has(response.status) || !location) {
        throw statusFault({ ...response, url, ownOrigin }, this.source, this.clock.now());
      }
      url = this.#locate(escapeBytes(location), url);
    }
    throw new UpstreamError('redirects', `the server redirected more than ${MAX_REDIRECTS} times`, {
      advice: `Check ${settingPlace(this.source, 'url')}, and any proxy before that server.`,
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

  /** Below the login, since a challenge may set a cookie that its answer needs. */
  async #send(request: Request): Promise<UpstreamStream> {
    const cookie = this.#jar.header(request.url, request.headers.cookie);
    const headers = { ...request.headers, ...(cookie && { cookie }) };
    const response = await this.#transport.send({ ...request, headers });
    const { 'set-cookie': cookies, ...others } = response.headers;
    if (!cookies) return response;
    this.#jar.keep(request.url, cookies);
    return { ...response, headers: others };
  }

  async #visitRoot(): Promise<boolean> {
    const signal = new AbortController().signal;
    const call = { method: 'GET', headers: { accept: '*/*' }, signal, expect: [200] } as const;
    discard(await this.#follow(this.rootUrl(), { ...call, maxSilence: RENEWAL_PATIENCE }));
    return !this.#jar.isEmpty;
  }
}

/** How a site answers a visitor without its cookie. */
function isTurnedAway(outcome: Answer | UpstreamError, { expectsFile }: Call): boolean {
  if (outcome instanceof UpstreamError) return outcome.fault === 'login';
  const isPage = /^text\/html/i.test(outcome.headers['content-type'] ?? '');
  return isPage && (outcome.redirected || expectsFile === true);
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
