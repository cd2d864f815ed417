import { type Clock, MINUTE } from '../../../base/clock.js';
import type { CookieJar } from './cookie-jar.js';

/** Each try is a request, and with a wrong password one that counts towards a ban. */
const PAUSE_AFTER_IN_VAIN = MINUTE;

/**
 * Some sites hand out a cookie with the catalog and want it back for its files. A stored catalog
 * outlasts that cookie, which expires or goes with a restart, so a refusal calls for a new one.
 */
export class Session {
  #renewal: Promise<boolean> | undefined;
  #notBefore = Number.NEGATIVE_INFINITY;

  /** @param visitRoot Asks for the source's root, and says whether that set a cookie. */
  constructor(
    private readonly jar: CookieJar,
    private readonly clock: Clock,
    private readonly visitRoot: () => Promise<boolean>,
  ) {}

  /** Once for all who were refused together. Says whether a new session began. */
  async renew(): Promise<boolean> {
    if (this.clock.now() < this.#notBefore) return false;
    this.#renewal ??= this.#startAnew().finally(() => {
      this.#renewal = undefined;
    });
    return this.#renewal;
  }

  /** For when a new session was of no help. */
  pause(): void {
    this.#notBefore = this.clock.now() + PAUSE_AFTER_IN_VAIN;
  }

  async #startAnew(): Promise<boolean> {
    const restore = this.jar.setAside();
    if (await this.visitRoot().catch(() => false)) return true;
    restore();
    this.pause();
    return false;
  }
}
