// The wording of failures. The network's own messages name hosts, so only their codes are used.

import { STATUS_CODES } from 'node:http';
import { SECOND } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import { settingName, settingPlace } from '../../config/setting-name.js';
import type { ParseError } from '../../opds/parse/parse-error.js';
import type { UpstreamStream } from '../upstream.js';
import { UpstreamError, type UpstreamFault } from '../upstream-error.js';

const RUNNING = 'Check that the server is running, and {place}.';
const URL_ADVICE = 'Check {place}.';

/** Error codes, the fault, the reason and the advice. The first match counts. */
const NETWORK_FAULTS: readonly (readonly [RegExp, UpstreamFault, string, string])[] = [
  [/^ENOTFOUND$/, 'unreachable', 'the host name is not known', URL_ADVICE],
  [/^EAI_/, 'unreachable', 'the host name could not be looked up', 'Check the network and DNS.'],
  [/^ECONNREFUSED$/, 'unreachable', 'the server refused the connection', RUNNING],
  [/^E(HOST|NET)(UNREACH|DOWN)$/, 'unreachable', 'there is no route to the server', RUNNING],
  [/^ETIMEDOUT$/, 'timeout', 'the connection timed out', RUNNING],
  [
    /^(ECONNRESET|EPIPE|UND_ERR_SOCKET)$/,
    'unreachable',
    'the server hung up without answering',
    RUNNING,
  ],
  [
    /^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/,
    'certificate',
    "the server's certificate has expired or is not valid yet",
    "Renew it, or check this machine's clock.",
  ],
  [
    /ALTNAME|HOSTNAME_MISMATCH/,
    'certificate',
    "the server's certificate is for another host name",
    'Use the name on the certificate in {url}.',
  ],
  [
    /^ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG)$/,
    'unreachable',
    'the server does not speak https on that port',
    'Try http in {url}.',
  ],
  [/^(ERR_SSL_|ERR_TLS_|EPROTO$)/, 'certificate', 'the TLS handshake failed', URL_ADVICE],
  [
    /CERT|SIGNATURE|^INVALID_(CA|PURPOSE)$/,
    'certificate',
    "the server's certificate is not trusted",
    'If it is your own, set NODE_EXTRA_CA_CERTS to the PEM file of it or of its authority.',
  ],
  [
    /^(HPE_|HTTPParserError|UND_ERR_HEADERS_OVERFLOW)/,
    'malformed',
    'the answer is not valid HTTP',
    URL_ADVICE,
  ],
];

export function networkFault(error: Error, source: Source): UpstreamError {
  if (error instanceof UpstreamError) return error;
  const code = (error as NodeJS.ErrnoException).code ?? error.name;
  const known = NETWORK_FAULTS.find(([codes]) => codes.test(code));
  if (!known) return new UpstreamError('unreachable', `the connection failed (${code})`);
  const [, fault, reason, advice] = known;
  return new UpstreamError(fault, reason, { advice: adviceFor(source, advice) });
}

function adviceFor(source: Source, template: string): string {
  return template
    .replace('{url}', settingName(source, 'url'))
    .replace('{place}', settingPlace(source, 'url'));
}

export interface Refusal extends Pick<UpstreamStream, 'status' | 'headers'> {
  readonly url: URL;
  /** Whether it came from where the source's login and headers go. */
  readonly ownOrigin: boolean;
}

export function statusFault(refusal: Refusal, source: Source, now: number): UpstreamError {
  const { status, headers } = refusal;
  if (status === 401 || status === 403) return loginFault(refusal, source);
  if (status === 407) return proxyFault(status);
  const retryAfter = parseRetryAfter(headers['retry-after'], now);
  if (status === 429) {
    const reason = 'the server is limiting our requests (429)';
    return new UpstreamError('status', reason, { status, retryAfter, advice: 'Try again later.' });
  }
  const name = STATUS_CODES[status];
  const reason = `the server answered ${status}${name ? ` (${name})` : ''}`;
  return new UpstreamError('status', reason, {
    status,
    retryAfter,
    advice: statusAdvice(refusal, source),
  });
}

export function proxyFault(status: number): UpstreamError {
  const advice =
    status === 407
      ? 'Check the login in HTTP_PROXY and HTTPS_PROXY.'
      : "Check the proxy's rules, or name this source in NO_PROXY.";
  return new UpstreamError('unreachable', `the outbound proxy answered ${status}`, { advice });
}

function statusAdvice({ status, url }: Refusal, source: Source): string | undefined {
  if (status >= 500) return "Try again later, or look at that server's log.";
  return url.href === source.url ? adviceFor(source, URL_ADVICE) : undefined;
}

function loginFault({ status, ownOrigin }: Refusal, source: Source): UpstreamError {
  const fault = (reason: string, advice: string): UpstreamError =>
    new UpstreamError('login', `${reason} (${status})`, { status, advice });
  if (!ownOrigin) {
    return fault(
      'the source led to another server, which refused access',
      `A login goes only to the origin of ${settingName(source, 'url')}; if the catalog has moved, change that.`,
    );
  }
  if (source.auth) {
    const reason = status === 401 ? 'the server refused the login' : 'the server denied access';
    return fault(reason, `Check ${settingPlace(source, 'auth')}.`);
  }
  if (Object.keys(source.headers).length > 0) {
    return fault(
      'the server denied access',
      `Check ${settingPlace(source, 'headers')}, or set ${settingName(source, 'auth')}.`,
    );
  }
  const reason = status === 401 ? 'the server asks for a login' : 'the server denied access';
  return fault(
    reason,
    `Set ${settingPlace(source, 'auth')}, or check the key if ${settingName(source, 'url')} has one.`,
  );
}

function parseRetryAfter(header: string | undefined, now: number): number | undefined {
  if (!header) return undefined;
  const seconds = Number(header);
  const delay = Number.isNaN(seconds) ? Date.parse(header) - now : seconds * SECOND;
  return Number.isFinite(delay) ? Math.max(0, delay) : undefined;
}

export function parseFault(error: ParseError, source: Source): UpstreamError {
  switch (error.kind) {
    case 'web-page':
      return new UpstreamError('web-page', error.message, {
        advice: `Check that ${settingName(source, 'url')} is the OPDS address, and that no login page is in the way.`,
        advertised: error.advertised,
      });
    case 'login-document':
      return new UpstreamError('login', error.message, {
        advice: `Check ${settingPlace(source, 'auth')}.`,
      });
    case 'limit':
      return new UpstreamError('too-large', error.message);
    case 'malformed':
      return new UpstreamError('malformed', error.message);
  }
}

export function cutShort(): UpstreamError {
  return new UpstreamError('unreachable', 'the server broke off before the end of its answer');
}

export function silence(duration: number): UpstreamError {
  return new UpstreamError('timeout', `the server sent nothing for ${duration / SECOND} seconds`);
}
