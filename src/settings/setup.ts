import type { Clock } from '../base/clock.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import { Collection, TEXT } from '../store/collection.js';
import { type Store, StoreError } from '../store/store.js';
import { hashPassword } from '../users/passwords.js';
import { OWNER } from '../users/viewer.js';
import { requireFreeName } from './login-fields.js';
import { isResetCode, isSameCode } from './owner-codes.js';
import type { Settings } from './settings.js';
import type { StoredSettings } from './stored-settings.js';

export const SETUP_CODE_KEY = 'setup-code';

/** Makes the owner, for whoever has the code of a first start or of `reset-owner`. */
export class Setup {
  readonly #settings: Settings;
  readonly #clock: Clock;
  /** Stored, so that any replica takes the code that another printed. */
  readonly #storedCode: Collection<string>;
  #code = randomLetters();

  constructor(
    settings: Settings,
    { store, clock }: { readonly store: Store; readonly clock: Clock },
  ) {
    this.#settings = settings;
    this.#clock = clock;
    this.#storedCode = new Collection(store, SETUP_CODE_KEY, TEXT);
  }

  /** Undefined once there is an owner. */
  async code(): Promise<string | undefined> {
    if (this.#settings.inForce.server.auth) return undefined;
    try {
      this.#code = await this.#storedCode.update('', (stored = this.#code) => stored);
    } catch (error) {
      // A full disk must not keep the server from starting.
      if (!(error instanceof StoreError)) throw error;
    }
    return this.#code;
  }

  accepts(code: string, { owner }: StoredSettings = this.#settings.stored): boolean {
    if (this.#settings.file.server.auth) return false;
    return owner ? isResetCode(code, owner, this.#clock.now()) : isSameCode(code, this.#code);
  }

  async makeOwner(code: string, name: string, password: string): Promise<void> {
    const passwordHash = await hashPassword(password);
    await this.#settings.change((stored) => {
      if (!this.accepts(code, stored)) throw new RequestError(409, 'This code has just been used.');
      requireFreeName({ ...OWNER, name }, 'username', this.#settings.file, stored);
      return { ...stored, owner: { name, passwordHash } };
    });
    await this.#storedCode.set('', undefined);
  }
}
