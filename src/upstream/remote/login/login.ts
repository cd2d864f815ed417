import type { Credentials } from '../../../config/config.js';
import type { UpstreamStream } from '../../upstream.js';
import { discard, type Request, type Send } from '../exchange.js';
import { parseChallenges } from './challenges.js';
import { type Authorize, digestAuthorizer } from './digest-auth.js';

const MAX_ATTEMPTS = 4;

export function basicAuthorization({ username, password }: Credentials): string {
  return `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
}

/** Logs requests in with the scheme that the server last asked for. */
export class Login {
  readonly #basic: Authorize;
  /** Basic goes first, since a server with guest access never challenges. */
  #authorize: Authorize;

  constructor(
    private readonly credentials: Credentials,
    private readonly transport: Send,
  ) {
    const header = basicAuthorization(credentials);
    this.#basic = () => header;
    this.#authorize = this.#basic;
  }

  async send(request: Request): Promise<UpstreamStream> {
    let authorize = this.#authorize;
    for (let attempt = 1; ; attempt++) {
      const authorization = authorize(request.method, request.url);
      const headers = { ...request.headers, authorization };
      const response = await this.transport({ ...request, headers });
      if (response.status !== 401 && response.status !== 400) return response;

      discard(response);
      if (attempt === MAX_ATTEMPTS) return response;
      // Calibre answers the wrong scheme with 400, and challenges only a bare request.
      const refusal =
        response.status === 400 && attempt === 1 ? await this.#bare(request) : response;
      const next = this.#answer(refusal, authorize, attempt);
      if (!next) return response;
      authorize = next;
      this.#authorize = next;
    }
  }

  /** Only its challenge is of use: its body could be the guest's view. */
  async #bare(request: Request): Promise<UpstreamStream> {
    const response = await this.transport(request);
    discard(response);
    return response;
  }

  #answer(refusal: UpstreamStream, tried: Authorize, attempt: number): Authorize | undefined {
    if (refusal.status !== 401) return undefined;
    const challenges = parseChallenges(refusal.headers['www-authenticate']);
    const stale = challenges.some(({ params }) => params.get('stale')?.toLowerCase() === 'true');
    // A remembered nonce may have expired unannounced. A fresh one fails for a wrong password.
    if (attempt > 1 && !stale) return undefined;
    const offersBasic =
      tried !== this.#basic && challenges.some(({ scheme }) => scheme === 'basic');
    return (
      digestAuthorizer(challenges, this.credentials) ?? (offersBasic ? this.#basic : undefined)
    );
  }
}
