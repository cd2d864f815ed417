import { createHmac, hash } from 'node:crypto';
import { HOUR } from '../base/clock.js';
import type { StoredSettings } from './stored-settings.js';

type Owner = NonNullable<StoredSettings['owner']>;

export const RESET_CODE_LIFE = HOUR;

/**
 * It is made from the password's salted hash, so nothing has to be written while a server has the
 * store, and a new password ends it.
 */
export function resetCode({ passwordHash }: Owner, now: number): string {
  const time = now.toString(36);
  return `${time}-${createHmac('sha256', passwordHash).update(time).digest('hex').slice(0, 24)}`;
}

export function isResetCode(code: string, owner: Owner, now: number): boolean {
  const madeAt = Number.parseInt(code, 36);
  return now - madeAt < RESET_CODE_LIFE && isSameCode(code, resetCode(owner, madeAt));
}

/** By their hashes, so that the time it takes tells nothing. */
export function isSameCode(typed: string, right: string): boolean {
  return hash('sha256', typed.trim().toLowerCase()) === hash('sha256', right);
}
