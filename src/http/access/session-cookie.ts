import type { IncomingMessage } from 'node:http';
import { parse } from 'cookie';
import type { CookieOptions, Request, Response } from 'express';
import { SESSION_LIFE } from '../../users/sessions.js';
import { visitOf } from '../visit.js';

const NAME = 'opds_session';

export function sessionIdOf({ headers }: IncomingMessage): string | undefined {
  return headers.cookie ? parse(headers.cookie)[NAME] : undefined;
}

/** Undefined takes the cookie away. */
export function setSessionCookie(response: Response, id: string | undefined): void {
  const options = optionsFor(response.req);
  if (id === undefined) response.clearCookie(NAME, options);
  else response.cookie(NAME, id, { ...options, maxAge: SESSION_LIFE });
}

function optionsFor(request: Request): CookieOptions {
  const { baseUrl = '' } = request.app.locals;
  // The same server may also be reached over plain HTTP, by its address at home.
  const origin = request.get('origin') ?? request.get('referer') ?? baseUrl;
  const secure = request.secure || origin.startsWith('https:');
  return { httpOnly: true, sameSite: 'lax', secure, path: visitOf(request).subPath || '/' };
}
