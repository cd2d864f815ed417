import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import type pg from 'pg';
import { SECOND } from '../../base/clock.js';
import { StoreError } from '../store.js';

/** Short enough to answer 503 before a reader gives up. */
const CONNECT_TIMEOUT = 4 * SECOND;
const QUERY_TIMEOUT = 60 * SECOND;

const TLS_PARAMETER = /^(ssl|sslmode|sslrootcert|sslcert|sslkey|uselibpqcompat)=/;

type Tls = ConnectionOptions | false;
type Parameter = (name: string) => string | undefined;

/**
 * The ways to connect, in the order to try them. The driver reads `sslmode` otherwise than psql
 * does, and never falls back, so the TLS parameters are taken out of its hands.
 */
export function waysToConnect(url: string): pg.ClientConfig[] {
  const [, address = '', query = ''] = /^([^?]*)\??(.*)/s.exec(url) ?? [];
  const parameters = new URLSearchParams(query);
  const others = query.split('&').filter((pair) => !TLS_PARAMETER.test(pair));
  const parameter: Parameter = (name) =>
    parameters.get(name) || process.env[`PG${name.toUpperCase()}`] || undefined;
  const isSocket = parameters.get('host')?.startsWith('/') || /[@/]%2F/i.test(address);
  return (isSocket ? [false as const] : tlsChoices(parameter)).map((ssl) => ({
    connectionString: `${address}?${others.join('&')}`,
    ssl,
    fallback_application_name: 'opds-aggregator',
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    query_timeout: QUERY_TIMEOUT,
    keepAlive: true,
  }));
}

/** https://www.postgresql.org/docs/current/libpq-ssl.html */
function tlsChoices(parameter: Parameter): Tls[] {
  const root = parameter('sslrootcert');
  const ca = fileNamed(root ?? join(homedir(), '.postgresql', 'root.crt'));
  const own = { cert: fileNamed(parameter('sslcert')), key: fileNamed(parameter('sslkey')) };
  const signed = { ...own, ca, checkServerIdentity: () => undefined };
  const encrypted = ca ? signed : { ...own, rejectUnauthorized: false };
  const mode = parameter('sslmode') ?? impliedMode(parameter, ca !== undefined);

  if (mode.startsWith('verify-') && root && root !== 'system' && !ca) {
    throw new StoreError("the file that the PostgreSQL URL names as sslrootcert doesn't exist.");
  }
  const choices: Readonly<Record<string, Tls[]>> = {
    disable: [false],
    allow: [false, encrypted],
    prefer: [encrypted, false],
    require: [encrypted],
    'no-verify': [{ ...own, rejectUnauthorized: false }],
    // Anybody can have a certificate from a public authority, so then the name must fit too.
    'verify-ca': [ca ? signed : own],
    'verify-full': [{ ...own, ca }],
  };
  if (Object.hasOwn(choices, mode)) return choices[mode] ?? [];
  throw new StoreError(
    "the PostgreSQL URL's sslmode must be disable, allow, prefer, require, verify-ca or verify-full.",
  );
}

/** Whoever names an authority, or sets the driver's own `ssl`, wants no silent fall to plain text. */
function impliedMode(parameter: Parameter, hasAuthority: boolean): string {
  const ssl = parameter('ssl') ?? '';
  if (ssl === 'no-verify') return ssl;
  if (/^(true|1)$/.test(ssl) || parameter('sslrootcert') === 'system') return 'verify-full';
  return hasAuthority && parameter('sslrootcert') ? 'require' : 'prefer';
}

function fileNamed(path: string | undefined): string | undefined {
  if (!path || !existsSync(path)) return undefined;
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new StoreError(`a certificate or key for PostgreSQL can't be read (${code}).`);
  }
}
