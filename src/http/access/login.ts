import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import basicAuth from 'basic-auth';
import { SECOND } from '../../base/clock.js';
import { RequestError } from '../../base/request-error.js';
import type { ServerConfig } from '../../config/config.js';
import { type Account, type Claim, createAccounts, hashOfClaim } from '../../users/accounts.js';
import { OWNER } from '../../users/viewer.js';
import type { Destination, Visitor } from '../visit.js';
import type { WrongGuesses } from './wrong-guesses.js';

/** Both throw a 401 or a 429. */
export interface Login {
  /** The one check that every request passes. */
  identify(request: IncomingMessage, destination: Destination): Visitor;
  /** For a login that comes in a request's body. */
  verify(request: IncomingMessage, claim: Claim): Account;
}

// Moon+ Reader sends no login for covers or for the search description. The page that asks for a
// login needs its stylesheet.
const OPEN_TO_ALL =
  /^\/(healthz|readyz|assets\/[\w.-]+|opds\/cover\/[\w-]+\/[\w-]+|opds\/search(\/[\w-]+)?\/opensearch\.xml)$/;
const CHALLENGE = { 'www-authenticate': 'Basic realm="OPDS", charset="UTF-8"' };

const ANYONE: Visitor = { viewer: OWNER, by: 'password' };
const GUEST: Visitor = { viewer: OWNER, by: 'nothing' };

export function createLogin(
  server: ServerConfig,
  guesses: WrongGuesses,
  addressOf: (request: IncomingMessage) => string,
): Login {
  const findAccount = createAccounts(server);

  function verify(request: IncomingMessage, claim: Claim): Account {
    const address = addressOf(request);
    const claimHash = hashOfClaim(claim);
    const login = claimHash.toString('base64');
    const delay = guesses.delayFor(address, login);
    if (delay > 0) {
      const headers = { 'retry-after': String(Math.ceil(delay / SECOND)) };
      throw new RequestError(429, 'Too many wrong logins. Try again in a minute.', headers);
    }
    const account = findAccount(claimHash);
    guesses.record(address, login, account !== undefined);
    if (!account) throw new RequestError(401, 'The login or token is wrong.', CHALLENGE);
    return account;
  }

  return {
    verify,
    identify(request, destination) {
      const { path, token, dialect } = destination;
      if (!server.auth) return ANYONE;
      if (token !== undefined) return verify(request, { kind: 'token', secret: token });
      if (OPEN_TO_ALL.test(path) || dialect?.needsNoLogin?.(destination)) return GUEST;
      const claim = dialect?.claimOf?.(request) ?? claimInHeaders(request);
      if (!claim) throw new RequestError(401, 'Please log in.', CHALLENGE);
      return verify(request, claim);
    },
  };
}

function claimInHeaders({ headers }: IncomingMessage): Claim | undefined {
  const authorization = headers.authorization ?? '';
  const token = /^Bearer +(\S+)/i.exec(authorization)?.[1] ?? headers['x-api-key'];
  if (token) return { kind: 'token', secret: String(token) };
  const basic = basicAuth.parse(authorization);
  if (!basic) return undefined;
  const { name, pass: secret } = basic;
  if (!`${name}${secret}`.includes('\uFFFD')) return { kind: 'password', name, secret };
  const bytes = Buffer.from(authorization.trim().slice('Basic'.length), 'base64');
  const [, user = '', password = ''] = /^([^:]*):(.*)/s.exec(textOf(bytes)) ?? [];
  return { kind: 'password', name: user, secret: password };
}

/** OkHttp and Python's requests send Latin-1, whatever the challenge asks for. */
export function textOf(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
