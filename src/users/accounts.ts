import { hash, timingSafeEqual } from 'node:crypto';
import type { ServerConfig } from '../config/config.js';
import { OWNER, type Viewer } from './viewer.js';

/** What someone shows to be let in. KOReader's sync sends the MD5 of a password or a token. */
export type Claim =
  | { readonly kind: 'token'; readonly secret: string }
  | { readonly kind: 'password' | 'sync key'; readonly name: string; readonly secret: string };

/** A token may only read, and keep a place in a book. */
export interface Account {
  readonly viewer: Viewer;
  readonly by: 'password' | 'token';
}

interface Holder {
  readonly viewer: Viewer;
  readonly name: string;
  readonly password?: string;
  readonly tokens: readonly string[];
}

/** Hashes have one length, so comparing them doesn't give away the secret's. */
export function hashOfClaim(claim: Claim): Buffer {
  const name = claim.kind === 'token' ? '' : claim.name;
  // One keyboard types an umlaut as one character, another as two.
  return hash('sha256', `${claim.kind} ${name}:${claim.secret}`.normalize(), 'buffer');
}

/** Returns the look-up of an account by `hashOfClaim`. */
export function createAccounts({
  auth,
  tokens,
  users,
}: ServerConfig): (claimHash: Buffer) => Account | undefined {
  const holders: Holder[] = [
    ...(auth ? [{ viewer: OWNER, name: auth.username, password: auth.password, tokens }] : []),
    ...users.map((user) => ({ ...user, viewer: user })),
  ];
  const known = holders.flatMap(claimsOf).map(([claim, account]) => ({
    claimHash: hashOfClaim(claim),
    account,
  }));
  return (claimHash) =>
    known.filter((login) => timingSafeEqual(login.claimHash, claimHash))[0]?.account;
}

function claimsOf({ viewer, name, password, tokens }: Holder): [Claim, Account][] {
  const passwords = password === undefined ? [] : [password];
  const syncKey = (secret: string): Claim => ({
    kind: 'sync key',
    name,
    secret: hash('md5', secret),
  });
  const byPassword = passwords.map((secret): Claim => ({ kind: 'password', name, secret }));
  const byToken = tokens.map((secret): Claim => ({ kind: 'token', secret }));
  const syncKeys = [...passwords, ...tokens].map(syncKey);
  return [
    ...byPassword.map((claim): [Claim, Account] => [claim, { viewer, by: 'password' }]),
    ...[...byToken, ...syncKeys].map((claim): [Claim, Account] => [claim, { viewer, by: 'token' }]),
  ];
}
