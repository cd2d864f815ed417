import { isUtf8 } from 'node:buffer';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import basicAuth from 'basic-auth';
import { type Claim, hashOfClaim } from '../../users/accounts.js';

export interface HashedClaim {
  readonly claim: Claim;
  readonly claimHash: string;
}

/** A connection repeats its login, and decoding and hashing it is a fifth of a cached answer. */
const lastOnSocket = new WeakMap<Socket, { readonly sent: string; readonly read?: HashedClaim }>();

/** A token as `Bearer` or `X-Api-Key`, or a Basic login. */
export function claimInHeaders(request: IncomingMessage): HashedClaim | undefined {
  const { socket, headers } = request;
  const sent = `${headers.authorization ?? ''}\n${headers['x-api-key'] ?? ''}`;
  const last = lastOnSocket.get(socket);
  if (last?.sent === sent) return last.read;
  const claim = readClaim(request);
  const read = claim && { claim, claimHash: hashOfClaim(claim) };
  lastOnSocket.set(socket, { sent, read });
  return read;
}

function readClaim({ headers }: IncomingMessage): Claim | undefined {
  const authorization = headers.authorization ?? '';
  const token = /^Bearer +(\S+)/i.exec(authorization)?.[1] ?? headers['x-api-key'];
  if (token) return { kind: 'token', secret: String(token) };
  const basic = basicAuth.parse(authorization);
  if (!basic) return undefined;
  const { name, pass: secret } = basic;
  if (!`${name}${secret}`.includes('\uFFFD')) return { kind: 'password', name, secret };
  const bytes = Buffer.from(authorization.trim().slice('Basic'.length), 'base64');
  const [, user = '', password = ''] = /^([^:]*):(.*)/s.exec(textOf(bytes)) ?? [];
  return { kind: 'password', name: user, secret: password };
}

/** Node reads a header's bytes as Latin-1, but a name in one is mostly UTF-8. */
export function headerText({ headers }: IncomingMessage, name: string): string | undefined {
  const value = headers[name];
  return typeof value === 'string' ? textOf(Buffer.from(value, 'latin1')) : undefined;
}

/** OkHttp and Python's requests send Latin-1, whatever the challenge asks for. */
function textOf(bytes: Buffer): string {
  return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
}
