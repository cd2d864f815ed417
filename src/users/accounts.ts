import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { foldName, type ServerConfig, type User } from '../config/config.js';
import type { Devices } from './devices.js';
import { isPasswordOf } from './passwords.js';
import { OWNER } from './viewer.js';
import type { Visitor } from './visitor.js';

/** What someone shows to be let in. KOReader's sync sends the MD5 of a password or a token. */
export type Claim =
  | { readonly kind: 'token'; readonly secret: string }
  | { readonly kind: 'password' | 'sync key'; readonly name: string; readonly secret: string };

/** Someone who can log in: the owner or a user. */
export type Account = Omit<User, 'configKey'>;

/** Claims are looked up by this, so the time that it takes tells nothing of a secret. */
export function hashOfClaim(claim: Claim): string {
  const name = claim.kind === 'token' ? '' : foldName(claim.name);
  // One keyboard types an umlaut as one character, another as two.
  return hash('sha256', JSON.stringify([claim.kind, name, claim.secret.normalize()]), 'base64');
}

/** The owner first, if there is one. */
export function accountsOf({ auth, tokens, users }: ServerConfig): Account[] {
  if (!auth) return [...users];
  const { username: name, ...password } = auth;
  return [{ ...OWNER, name, ...password, tokens }, ...users];
}

/** Finds who a claim belongs to, under one config. */
export class Accounts {
  readonly all: readonly Account[];
  readonly #devices: Devices;
  readonly #byClaim: ReadonlyMap<string, Visitor>;
  /** Basic sends the password with every request, right or wrong, and scrypt is slow by design. */
  readonly #checked = new LRUCache<string, Promise<Visitor | undefined>>({ max: 1000 });

  constructor(server: ServerConfig, devices: Devices) {
    this.all = accountsOf(server);
    this.#devices = devices;
    this.#byClaim = new Map(this.all.flatMap(claimsOf));
  }

  withId(id: string): Account | undefined {
    return this.all.find((account) => account.id === id);
  }

  named(name: string): Account | undefined {
    return this.all.find((account) => foldName(account.name) === foldName(name));
  }

  /** A promise only where a stored password has to be checked. */
  find(claim: Claim, claimHash: string): Visitor | undefined | Promise<Visitor | undefined> {
    const known = this.#byClaim.get(claimHash);
    if (known) return known;
    if (claim.kind !== 'password') return this.#byDevice(claim);
    const checked =
      this.#checked.get(claimHash) ?? this.#byStoredPassword(claim.name, claim.secret);
    this.#checked.set(claimHash, checked);
    return checked;
  }

  #byDevice(claim: Claim): Visitor | undefined {
    const devices = this.#devices;
    const isToken = claim.kind === 'token';
    const device = isToken ? devices.withToken(claim.secret) : devices.withSyncKey(claim.secret);
    const viewer = device && this.withId(device.reader);
    if (!viewer || (!isToken && viewer !== this.named(claim.name))) return undefined;
    devices.noteSeen(device);
    return { viewer, by: 'device', device };
  }

  async #byStoredPassword(name: string, password: string): Promise<Visitor | undefined> {
    const viewer = this.named(name);
    // A wrong name takes as long as a wrong password.
    const stored = viewer?.passwordHash ?? this.all.find((one) => one.passwordHash)?.passwordHash;
    const isRight = stored !== undefined && (await isPasswordOf(stored, password));
    return isRight && viewer?.passwordHash ? { viewer, by: 'password' } : undefined;
  }
}

/** Those that the config spells out. */
function claimsOf(viewer: Account): [claimHash: string, Visitor][] {
  const { name, password, tokens } = viewer;
  const passwords = password === undefined ? [] : [password];
  const claims: Claim[] = [
    ...passwords.map((secret): Claim => ({ kind: 'password', name, secret })),
    ...tokens.map((secret): Claim => ({ kind: 'token', secret })),
    ...[...passwords, ...tokens].map(
      (secret): Claim => ({ kind: 'sync key', name, secret: hash('md5', secret) }),
    ),
  ];
  return claims.map((claim) => [
    hashOfClaim(claim),
    { viewer, by: claim.kind === 'password' ? 'password' : 'token' },
  ]);
}
