import { createHmac, hash, randomBytes } from 'node:crypto';
import { DAY } from '../base/clock.js';
import { type ExpiringParts, expiringCollection } from '../store/expiring-collection.js';
import { LiveMap } from '../store/live-map.js';
import type { Account, Accounts } from './accounts.js';

export const SESSION_LIFE = 180 * DAY;

/** Stored under a hash of its id, so a copy of the store signs nobody in. */
interface Session {
  readonly reader: string;
  /** Ties it to the password that began it. */
  readonly proof: string;
  readonly endsAt: number;
}

/** Who is signed in, on every replica. */
export class Sessions {
  readonly #parts: ExpiringParts;
  readonly #sessions: LiveMap<Session>;

  constructor(parts: ExpiringParts) {
    this.#parts = parts;
    const retention = { prefix: 'session:', most: 5000, maxAge: SESSION_LIFE };
    this.#sessions = new LiveMap(expiringCollection<Session>(retention, parts));
  }

  /** Returns the id for the cookie. */
  async begin(account: Account): Promise<string> {
    const id = randomBytes(32).toString('base64url');
    const endsAt = this.#parts.clock.now() + SESSION_LIFE;
    const session = { reader: account.id, proof: proofOf(id, account), endsAt };
    await this.#sessions.collection.set(keyOf(id), session);
    return id;
  }

  async accountOf(id: string, accounts: Accounts): Promise<Account | undefined> {
    const key = keyOf(id);
    // Another replica may have begun it a moment ago.
    const session =
      this.#sessions.records.get(key) ?? (await this.#sessions.reload([key])).get(key);
    if (!session || session.endsAt <= this.#parts.clock.now()) return undefined;
    const account = accounts.withId(session.reader);
    return account && session.proof === proofOf(id, account) ? account : undefined;
  }

  end(id: string): Promise<void> {
    return this.#sessions.collection.update(keyOf(id), () => undefined);
  }

  /** So that adding a removed user again doesn't sign their browsers back in. */
  async endAllOf(readers: readonly string[]): Promise<void> {
    if (readers.length === 0) return;
    const theirs = [...(await this.#sessions.load())].filter(([, { reader }]) =>
      readers.includes(reader),
    );
    await this.#sessions.collection.setMany(theirs.map(([key]) => [key, undefined]));
  }
}

function keyOf(id: string): string {
  return hash('sha256', id, 'base64url');
}

/** Its key is the id, which isn't stored, so the store gives no way to guess at the password. */
function proofOf(id: string, { password, passwordHash }: Account): string {
  return createHmac('sha256', id)
    .update(passwordHash ?? password ?? '')
    .digest('base64url');
}
