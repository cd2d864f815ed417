import { z } from 'zod';
import { FieldError, readFields } from '../base/field-error.js';
import { lastingSlugOf } from '../base/lasting-slug.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import { foldName, type User } from '../config/config.js';
import { tokens } from '../config/value-schemas.js';
import { flawOf } from '../search/query/query-flaw.js';
import { accountsOf } from '../users/accounts.js';
import { hashPassword } from '../users/passwords.js';
import { isOwner } from '../users/viewer.js';
import { newPassword, personsName, requireFreeName } from './login-fields.js';
import type { Settings } from './settings.js';
import type { StoredUser } from './stored-settings.js';

const MOST_USERS = 500;

/** Null lifts a limit. */
const LIMITS = z.object({
  sources: z.array(z.string().toLowerCase()).nullish(),
  hide: z.string().trim().nullish(),
});

const FIELDS = z.strictObject({
  ...LIMITS.shape,
  name: personsName,
  password: newPassword.optional(),
  tokens: tokens.optional(),
});

type Fields = Partial<z.output<typeof FIELDS>>;

/** Adds, changes and removes the users who aren't the file's. Each returns them as they then are. */
export class UserSettings {
  readonly #settings: Settings;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Throws unless they are stored, and so can be changed. */
  editable(name: string): User {
    const { server } = this.#settings.inForce;
    const isNamed = (other = ''): boolean => foldName(other) === foldName(name);
    if (isNamed(server.auth?.username)) {
      throw new RequestError(
        409,
        "The owner can't be limited or removed. Their password is changed on their own page.",
      );
    }
    const user = server.users.find((one) => isNamed(one.name));
    if (!user) throw noSuchUser();
    if (!user.configKey) return user;
    throw new RequestError(
      409,
      'This user is set in the config file or by variables. Change them there.',
    );
  }

  add(input: unknown): Promise<User> {
    const fields = readFields(FIELDS, input);
    if (!fields.password && !fields.tokens?.length && !this.#settings.file.server.authHeader) {
      throw new FieldError({ password: 'is required' });
    }
    // No name has a colon, so this is never the id of a user of the file.
    const id = `user:${randomLetters(10)}`;
    return this.#put(id, fields, { id, name: fields.name });
  }

  change(name: string, input: unknown): Promise<User> {
    return this.#put(this.editable(name).id, readFields(FIELDS.partial(), input));
  }

  async remove(name: string): Promise<User> {
    const user = this.editable(name);
    await this.#settings.change((stored) => ({
      ...stored,
      users: stored.users.filter(({ id }) => id !== user.id),
    }));
    return user;
  }

  /** Throws a `FieldError` unless `sources` and `hide` mean what they say. */
  limitsIn(input: unknown): Pick<User, 'sources' | 'hide'> {
    const { sources, hide } = readFields(LIMITS, input);
    const slugs = this.#settings.inForce.sources.map(({ slug }) => slug);
    const unknown = sources?.find((slug) => !slugs.includes(slug));
    if (unknown !== undefined)
      throw new FieldError({
        sources: `has "${unknown.slice(0, 60)}", which is not the slug of a source`,
      });
    const flaw = hide && flawOf(hide, slugs);
    if (flaw) throw new FieldError({ hide: `can't be used: ${flaw}` });
    return { sources: sources ?? undefined, hide: hide || undefined };
  }

  /** For the owner too. */
  async setPassword(id: string, password: string): Promise<void> {
    const { file } = this.#settings;
    if (accountsOf(file.server).some((account) => account.id === id)) {
      throw new RequestError(
        409,
        'This password is set in the config file or by a variable. Change it there.',
      );
    }
    if (!isOwner({ id })) return void (await this.#put(id, { password }));
    const passwordHash = await hashPassword(password);
    await this.#settings.change((stored) => ({
      ...stored,
      owner: stored.owner && { ...stored.owner, passwordHash },
    }));
  }

  async #put(id: string, fields: Fields, blank?: StoredUser): Promise<User> {
    const changes = await this.#changesOf(fields);
    await this.#settings.change((stored) => {
      const { file } = this.#settings;
      const old = stored.users.find((user) => user.id === id) ?? blank;
      if (!old) throw noSuchUser();
      const user = { ...old, ...changes };
      requireFreeName(user, 'name', file, stored);
      const others = [...accountsOf(file.server), ...stored.users].filter(
        (other) => other.id !== id,
      );
      if (others.some((other) => other.tokens?.some((token) => user.tokens?.includes(token)))) {
        throw new FieldError({ tokens: "has one that is someone else's" }, 409);
      }
      const users = blank
        ? [...stored.users, user]
        : stored.users.map((one) => (one === old ? user : one));
      if (users.length > MOST_USERS)
        throw new RequestError(409, `At most ${MOST_USERS} users can be stored.`);
      return { ...stored, users };
    });
    const user = this.#settings.inForce.server.users.find((one) => one.id === id);
    if (!user) throw noSuchUser();
    return user;
  }

  async #changesOf(fields: Fields): Promise<Partial<StoredUser>> {
    const { name, password, tokens } = fields;
    const { sources: slugs, hide } = this.limitsIn(fields);
    const sources =
      slugs &&
      this.#settings.inForce.sources.filter(({ slug }) => slugs.includes(slug)).map(lastingSlugOf);
    return {
      ...(name && { name }),
      ...(tokens && { tokens }),
      ...(fields.sources !== undefined && { sources }),
      ...(fields.hide !== undefined && { hide }),
      ...(password && { passwordHash: await hashPassword(password) }),
    };
  }
}

function noSuchUser(): RequestError {
  return new RequestError(404, 'There is no such user.');
}
