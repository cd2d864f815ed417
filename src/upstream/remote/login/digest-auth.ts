// HTTP Digest authentication, RFC 7616, and its predecessor without `qop`, RFC 2069.

import { createHash, randomBytes } from 'node:crypto';
import type { Credentials } from '../../../config/config.js';
import type { Challenge } from './challenges.js';

/** Strongest first. */
const HASHES = new Map([
  ['SHA-512-256', 'sha512-256'],
  ['SHA-256', 'sha256'],
  ['MD5', 'md5'],
]);

/** Gives the Authorization header for a request. */
export type Authorize = (method: string, url: URL) => string;

/** Answers the strongest Digest challenge that we can, if there is one. */
export function digestAuthorizer(
  challenges: readonly Challenge[],
  credentials: Credentials,
): Authorize | undefined {
  for (const [name, hash] of HASHES) {
    const challenge = challenges.find(
      ({ scheme, params }) =>
        scheme === 'digest' && params.has('nonce') && algorithmOf(params).name === name,
    );
    if (challenge) return authorizer(challenge.params, hash, credentials);
  }
  return undefined;
}

function algorithmOf(params: Challenge['params']): { name: string; session: boolean } {
  const algorithm = (params.get('algorithm') ?? 'MD5').toUpperCase();
  return { name: algorithm.replace(/-SESS$/, ''), session: algorithm.endsWith('-SESS') };
}

function authorizer(params: Challenge['params'], hash: string, login: Credentials): Authorize {
  // Header values are strings of bytes, so everything is hashed as one.
  const h = (...parts: string[]): string =>
    createHash(hash).update(parts.join(':'), 'latin1').digest('hex');
  const username = Buffer.from(login.username).toString('latin1');
  const password = Buffer.from(login.password).toString('latin1');
  const realm = params.get('realm') ?? '';
  const nonce = params.get('nonce') ?? '';
  const offered = params
    .get('qop')
    ?.toLowerCase()
    .split(/[\s,]+/);
  const qop = ['auth', 'auth-int'].find((option) => offered?.includes(option));
  const { session } = algorithmOf(params);
  const hideName = params.get('userhash')?.toLowerCase() === 'true';
  const cnonce = randomBytes(16).toString('hex');
  const key = h(username, realm, password);
  const a1 = session ? h(key, nonce, cnonce) : key;
  let count = 0;

  return (method, url) => {
    const uri = url.pathname + url.search;
    const nc = (++count).toString(16).padStart(8, '0');
    const a2 = qop === 'auth-int' ? h(method, uri, h('')) : h(method, uri);
    const fields = {
      username: quoted(hideName ? h(username, realm) : username),
      realm: quoted(realm),
      nonce: quoted(nonce),
      uri: quoted(uri),
      response: quoted(qop ? h(a1, nonce, nc, cnonce, qop, a2) : h(a1, nonce, a2)),
      algorithm: params.get('algorithm'),
      opaque: quoted(params.get('opaque')),
      ...((qop || session) && { cnonce: quoted(cnonce) }),
      ...(qop && { qop, nc }),
      ...(hideName && { userhash: 'true' }),
    };
    const present = Object.entries(fields).filter(([, value]) => value !== undefined);
    return `Digest ${present.map(([name, value]) => `${name}=${value}`).join(', ')}`;
  };
}

function quoted(value: string | undefined): string | undefined {
  return value === undefined ? undefined : `"${value.replace(/["\\]/g, '\\$&')}"`;
}
