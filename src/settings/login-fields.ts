import { z } from 'zod';
import { FieldError } from '../base/field-error.js';
import { typedName } from '../base/typed-name.js';
import { type Config, foldName } from '../config/config.js';
import { OWNER } from '../users/viewer.js';
import type { StoredSettings } from './stored-settings.js';

export const personsName = typedName
  .regex(/^[^:]*$/, "must have no colon, which a Basic login can't carry")
  // An address can't end in these.
  .regex(/[^.]/, 'must be more than dots');

export const newPassword = z.string().min(8).max(1000);

/** Throws a `FieldError` if anyone but the person of this id has the name. */
export function requireFreeName(
  { id, name }: { readonly id: string; readonly name: string },
  field: string,
  { server }: Config,
  { owner, users }: StoredSettings,
): void {
  const ownersNames = [server.auth?.username, owner?.name].map((name = '') => ({ ...OWNER, name }));
  const others = [...ownersNames, ...server.users, ...users].filter((other) => other.id !== id);
  if (others.some((other) => foldName(other.name) === foldName(name))) {
    throw new FieldError({ [field]: 'is taken by someone else' }, 409);
  }
}
