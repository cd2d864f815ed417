import type { Device } from './device.js';
import { isOwner, type Viewer } from './viewer.js';

/** Who sent a request, and how they showed it. */
export interface Visitor {
  readonly viewer: Viewer;
  /**
   * A session and a single sign-on count as `password`. `token` is one of the config's. `open` is
   * anyone on a server that has no login, and `nothing` a guest on one that has.
   */
  readonly by: 'password' | 'device' | 'token' | 'open' | 'nothing';
  readonly device?: Device;
  /** They came by the sign-in form, and so can sign out. */
  readonly hasSession?: boolean;
}

interface Holders {
  readonly by: readonly Visitor['by'][];
  readonly ownerOnly?: boolean;
}

/** All that takes more than being let in. */
const RIGHTS = {
  /** Signing in and out, and setting up. */
  anyone: { by: ['password', 'device', 'token', 'open', 'nothing'] },
  /** Their shelves and statuses. */
  shelves: { by: ['password', 'device', 'open'] },
  /** Their reading list, and the import and export of their data. */
  lists: { by: ['password', 'open'] },
  /** Their devices and their password. */
  account: { by: ['password'] },
  /** Seeing the status and the metrics, which tell of all sources. */
  status: { by: ['password', 'device', 'token', 'open'], ownerOnly: true },
  refresh: { by: ['password', 'open'], ownerOnly: true },
  /** Sources, people and corrections. */
  settings: { by: ['password'], ownerOnly: true },
} as const satisfies Record<string, Holders>;

export type Right = keyof typeof RIGHTS;

export function may(visitor: Visitor, right: Right): boolean {
  return whyNot(visitor, right) === undefined;
}

/** Undefined if they have the right. */
export function whyNot({ viewer, by }: Visitor, right: Right): string | undefined {
  const holders: Holders = RIGHTS[right];
  if (holders.ownerOnly && !isOwner(viewer)) return 'This is only for the owner of the library.';
  if (holders.by.includes(by)) return undefined;
  if (by === 'open') {
    return 'This server has no owner yet. Make one at the set-up address that it prints when it starts.';
  }
  return by === 'device'
    ? 'A device can only read, and change shelves. Log in with the password.'
    : 'A device token can only read. Log in with the password.';
}
