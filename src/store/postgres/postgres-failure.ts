import { StoreError } from '../store.js';

const ADVICE = 'Check the PostgreSQL URL.';

/** By SQLSTATE or system code. The driver's own messages may quote parts of the URL. */
const REASONS: Readonly<Record<string, string>> = {
  '28P01': `the database refused the user name or password. ${ADVICE}`,
  '28000': `the database refused this user, or its way of connecting. ${ADVICE}`,
  '3D000': "the database doesn't exist. Create it, or check the PostgreSQL URL.",
  '42501': 'the database user may not create or use the table. Make it the owner of the database.',
  '42P01': "the database's table is gone, and is about to be made again.",
  '25006': 'the database is read-only. Point the PostgreSQL URL at the primary server.',
  '53100': "the database's disk is full. Free some space.",
  '53300': 'the database has no connection to spare. Raise its max_connections.',
  '57P01': 'the database is shutting down.',
  '57P03': 'the database is starting up or shutting down.',
  ECONNREFUSED: 'the database refused the connection. Check that it runs, and its host and port.',
  ENOTFOUND: `the database's host name wasn't found. ${ADVICE}`,
  ERR_INVALID_URL:
    "the PostgreSQL URL isn't valid. Percent-encode special characters in its password.",
};

export function postgresFailure(error: unknown): StoreError {
  if (error instanceof StoreError) return error;
  return new StoreError(reasonFor(error as NodeJS.ErrnoException));
}

function reasonFor({ code = '', message, name }: NodeJS.ErrnoException): string {
  const known = REASONS[name === 'URIError' ? 'ERR_INVALID_URL' : code];
  if (known) return known;
  if (/^\d[\dA-Z]{4}$|^XX\d{3}$/.test(code)) return `the database reported the error ${code}.`;
  if (/does not support SSL/.test(message)) {
    return "the database offers no TLS, which the URL's sslmode requires.";
  }
  if (/SSL|TLS|certificate/i.test(`${code} ${message}`)) {
    return `no trusted TLS connection could be made to the database${code && ` (${code})`}. Check the URL's sslmode and sslrootcert.`;
  }
  if (/password/i.test(message)) return `the database asks for a password. ${ADVICE}`;
  return `the database can't be reached${code && ` (${code})`}. Check that it runs, and its host and port.`;
}
