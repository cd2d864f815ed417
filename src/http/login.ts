import { hash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import basicAuth from 'basic-auth';
import { SECOND } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import type { ServerConfig } from '../config/config.js';
import type { WrongGuesses } from './wrong-guesses.js';

/** A device may only read. A guest has reached one of the few routes that need no login. */
export type Role = 'owner' | 'device' | 'guest';

export interface Applicant {
  readonly request: IncomingMessage;
  readonly path: string;
  readonly address: string;
  /** From the path or the query. */
  readonly token?: string;
}

// Moon+ Reader sends no login for covers or for the search description. The page that asks for a
// login needs its stylesheet.
const OPEN_TO_ALL =
  /^\/(healthz|readyz|assets\/[\w.-]+|opds\/cover\/[\w-]+\/[\w-]+|opds\/search(\/[\w-]+)?\/opensearch\.xml)$/;
const CHALLENGE = { 'www-authenticate': 'Basic realm="OPDS", charset="UTF-8"' };

/** Returns the one check that every request passes. It throws a 401 or a 429. */
export function createLogin(
  { auth, tokens }: ServerConfig,
  guesses: WrongGuesses,
): (applicant: Applicant) => Role {
  const valid: { secret: Buffer; role: Role }[] = [
    ...(auth
      ? [{ secret: hashOf(`basic ${auth.username}:${auth.password}`), role: 'owner' as const }]
      : []),
    ...tokens.map((token) => ({ secret: hashOf(`token ${token}`), role: 'device' as const })),
  ];

  return ({ request, path, address, token }) => {
    if (!auth) return 'owner';
    if (token === undefined && OPEN_TO_ALL.test(path)) return 'guest';
    const presented = token === undefined ? fromHeaders(request) : `token ${token}`;
    if (presented === undefined) throw new RequestError(401, 'Please log in.', CHALLENGE);

    const secret = hashOf(presented);
    const login = secret.toString('base64');
    const delay = guesses.delayFor(address, login);
    if (delay > 0) {
      const headers = { 'retry-after': String(Math.ceil(delay / SECOND)) };
      throw new RequestError(429, 'Too many wrong logins. Try again in a minute.', headers);
    }
    const [match] = valid.filter((known) => timingSafeEqual(known.secret, secret));
    guesses.record(address, login, match !== undefined);
    if (!match) throw new RequestError(401, 'The login or token is wrong.', CHALLENGE);
    return match.role;
  };
}

function fromHeaders({ headers }: IncomingMessage): string | undefined {
  const authorization = headers.authorization ?? '';
  const token = /^Bearer +(\S+)/i.exec(authorization)?.[1] ?? headers['x-api-key'];
  if (token) return `token ${token}`;
  const basic = basicAuth.parse(authorization);
  return basic && `basic ${basic.name}:${basic.pass}`;
}

/** Hashes have one length, so comparing them doesn't give away the secret's. */
function hashOf(text: string): Buffer {
  return hash('sha256', text, 'buffer');
}
