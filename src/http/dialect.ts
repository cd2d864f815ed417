import type { IncomingMessage } from 'node:http';
import type { RequestError } from '../base/request-error.js';
import type { Claim } from '../users/accounts.js';

/** A request's path, without the public sub-path and the token, and its query. */
export interface Target {
  readonly path: string;
  /** With its question mark, or empty. */
  readonly search: string;
}

export interface ErrorAnswer {
  /** The error's own by default. */
  readonly status?: number;
  /** Without a charset. */
  readonly type: string;
  readonly body: string;
}

/** Where a router speaks another program's protocol: how that logs in, and takes bad news. */
export interface Dialect {
  readonly paths: RegExp;
  /** Such a request comes in as a guest, unless it has a token in its address. */
  needsNoLogin?(target: Target): boolean;
  /** A login that is sent in the protocol's own way. The usual ways still work. */
  claimOf?(request: IncomingMessage, target: Target): Claim | undefined;
  /** Whether this request looks for books, and so should find the latest arrivals. */
  seeksBooks?(target: Target): boolean;
  errorAnswer(error: RequestError): ErrorAnswer;
}

export function jsonAnswer(value: unknown): ErrorAnswer {
  return { type: 'application/json', body: `${JSON.stringify(value)}\n` };
}
