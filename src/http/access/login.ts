import type { IncomingMessage } from 'node:http';
import { SECOND } from '../../base/clock.js';
import { RequestError } from '../../base/request-error.js';
import { hasLogin, type ServerConfig } from '../../config/config.js';
import { type Accounts, type Claim, hashOfClaim } from '../../users/accounts.js';
import type { Sessions } from '../../users/sessions.js';
import { GUEST, OWNER } from '../../users/viewer.js';
import type { Visitor } from '../../users/visitor.js';
import type { Destination } from '../visit.js';
import { claimInHeaders, headerText } from './claims.js';
import { clientAddress, type ProxyTrust } from './client-address.js';
import { sessionIdOf } from './session-cookie.js';
import type { WrongGuesses } from './wrong-guesses.js';

export interface LoginParts {
  readonly server: ServerConfig;
  readonly accounts: Accounts;
  readonly sessions: Sessions;
  readonly guesses: WrongGuesses;
  readonly isTrusted: ProxyTrust;
}

// Moon+ Reader sends no login for covers or for the search description. The pages that ask for a
// login need their stylesheet.
const OPEN_TO_ALL =
  /^\/(healthz|readyz|login|logout|(api\/)?setup|assets\/[\w.-]+|opds\/cover\/[\w-]+\/[\w-]+|opds\/search(\/[\w-]+)?\/opensearch\.xml)$/;
const CHALLENGE = { 'www-authenticate': 'Basic realm="OPDS", charset="UTF-8"' };

export const NO_LOGIN = 'Please log in.';
export const A_GUEST: Visitor = { viewer: GUEST, by: 'nothing' };
const ANYONE: Visitor = { viewer: OWNER, by: 'open' };

/** Finds out who sent a request. Its methods throw a 401, or a 429 after too many wrong guesses. */
export class Login {
  readonly #parts: LoginParts;

  constructor(parts: LoginParts) {
    this.#parts = parts;
  }

  /** The one check that every request passes. */
  async identify(request: IncomingMessage, destination: Destination): Promise<Visitor> {
    const { path, token, dialect } = destination;
    if (!hasLogin(this.#parts.server)) return ANYONE;
    if (token !== undefined) return this.verify(request, { kind: 'token', secret: token });
    if (OPEN_TO_ALL.test(path) || dialect?.needsNoLogin?.(destination)) return A_GUEST;
    const inDialect = dialect?.claimOf?.(request, destination);
    if (inDialect) return this.verify(request, inDialect);
    // A browser goes on sending an old Basic login after its user has signed in as another.
    const signedIn = this.#bySingleSignOn(request) ?? (await this.#bySession(request));
    if (signedIn) return signedIn;
    const inHeaders = claimInHeaders(request);
    if (!inHeaders) throw new RequestError(401, NO_LOGIN, CHALLENGE);
    return this.verify(request, inHeaders.claim, inHeaders.claimHash);
  }

  /** Also for a login that comes in a request's body. */
  async verify(
    request: IncomingMessage,
    claim: Claim,
    claimHash = hashOfClaim(claim),
  ): Promise<Visitor> {
    const visitor = await this.guess(request, claimHash, () =>
      this.#parts.accounts.find(claim, claimHash),
    );
    if (!visitor) throw new RequestError(401, 'The login or token is wrong.', CHALLENGE);
    return visitor;
  }

  /** Runs the check of a secret, unless its sender has guessed too often. Undefined is wrong. */
  async guess<T>(
    request: IncomingMessage,
    secretHash: string,
    check: () => T | undefined | Promise<T | undefined>,
  ): Promise<T | undefined> {
    const { guesses, isTrusted } = this.#parts;
    const address = clientAddress(request, isTrusted);
    const delay = guesses.delayFor(address, secretHash);
    if (delay > 0) {
      const headers = { 'retry-after': String(Math.ceil(delay / SECOND)) };
      throw new RequestError(429, 'Too many wrong logins. Try again in a minute.', headers);
    }
    const checking = check();
    if (checking instanceof Promise) guesses.begin(address, secretHash);
    const found = checking instanceof Promise ? await checking : checking;
    guesses.record(address, secretHash, found !== undefined);
    return found;
  }

  #bySingleSignOn(request: IncomingMessage): Visitor | undefined {
    const { server, accounts, isTrusted } = this.#parts;
    const name = server.authHeader && headerText(request, server.authHeader);
    if (!name || !isTrusted(request.socket.remoteAddress ?? '', 0)) return undefined;
    const viewer = accounts.named(name);
    if (viewer) return { viewer, by: 'password' };
    throw new RequestError(403, `There is no reader named ${name} here. Ask the owner to add you.`);
  }

  async #bySession(request: IncomingMessage): Promise<Visitor | undefined> {
    const { sessions, accounts } = this.#parts;
    const id = sessionIdOf(request);
    const viewer = id && (await sessions.accountOf(id, accounts));
    return viewer ? { viewer, by: 'password', hasSession: true } : undefined;
  }
}
