import ipaddr from 'ipaddr.js';
import { LRUCache } from 'lru-cache';
import { type Clock, DAY, MINUTE } from '../../base/clock.js';

const ALLOWED = 10;
const PERIOD = MINUTE;
const LATELY = 30 * DAY;
const REMEMBERED = 10_000;

/**
 * Limits guessing. It counts different logins, because a reader with an old password repeats it
 * for every cover. A login is given as its hash.
 */
export class WrongGuesses {
  readonly #clock: Clock;
  readonly #wrong = new LRUCache<string, Map<string, number>>({ max: REMEMBERED });
  readonly #worked = new LRUCache<string, number>({ max: REMEMBERED });

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** How long this login must wait before it is looked at: 0 unless the address is over its limit. */
  delayFor(address: string, login: string): number {
    const now = this.#clock.now();
    const guesses = this.#wrong.size > 0 ? this.#wrong.get(networkOf(address)) : undefined;
    if (!guesses) return 0;
    for (const [guess, at] of guesses) if (now - at >= PERIOD) guesses.delete(guess);
    // A neighbour behind the same router mustn't be able to lock a reader out.
    if (guesses.size < ALLOWED || this.#hasWorkedLately(address, login)) return 0;
    return Math.min(...guesses.values()) + PERIOD - now;
  }

  /** Counts a login as wrong while it is checked, or a burst of them would all be looked at. */
  begin(address: string, login: string): void {
    if (!this.#hasWorkedLately(address, login)) this.record(address, login, false);
  }

  record(address: string, login: string, worked: boolean): void {
    const now = this.#clock.now();
    if (worked) {
      this.#worked.set(`${address} ${login}`, now);
      if (this.#wrong.size > 0) this.#wrong.get(networkOf(address))?.delete(login);
      return;
    }
    this.#worked.delete(`${address} ${login}`);
    const guesses = this.#wrong.get(networkOf(address)) ?? new Map<string, number>();
    this.#wrong.set(networkOf(address), guesses.set(login, now));
  }

  #hasWorkedLately(address: string, login: string): boolean {
    const workedAt = this.#worked.get(`${address} ${login}`) ?? Number.NEGATIVE_INFINITY;
    return this.#clock.now() - workedAt < LATELY;
  }
}

/** One IPv6 subscriber has a whole /64 to guess from. */
function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  return parsed instanceof ipaddr.IPv6 ? parsed.parts.slice(0, 4).join(':') : parsed.toString();
}
