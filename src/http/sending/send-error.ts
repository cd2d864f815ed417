import type { IncomingMessage, ServerResponse } from 'node:http';
import { STATUS_CODES } from 'node:http';
import type { Logger } from '../../base/logger.js';
import { RequestError } from '../../base/request-error.js';
import { QueryError } from '../../search/search-request.js';
import { StoreError } from '../../store/store.js';
import { withoutAdvice } from '../../upstream/blame.js';
import { may } from '../../users/visitor.js';
import { ReadingListError } from '../../wanted/reading-list-error.js';
import type { Site } from '../../web/layout.js';
import { errorPage } from '../../web/pages/error-page.js';
import { signInPage } from '../../web/pages/sign-in-page.js';
import { NO_LOGIN } from '../access/login.js';
import type { ErrorAnswer } from '../dialect.js';
import { isBrowser } from '../negotiation.js';
import { siteFor } from '../site.js';
import type { Destination, Visit } from '../visit.js';

const LONGEST_REASON = 120;

/** `destination` is a whole visit if the request got past the login. */
export function sendError(
  response: ServerResponse,
  error: unknown,
  destination: Destination | Visit | undefined,
  logger: Logger,
): void {
  // The reader has left, and this is the echo of that.
  if (response.destroyed || response.socket?.writable === false) return;
  const explained = explain(error, logger);
  const isOwners = destination && 'by' in destination && may(destination, 'status');
  const refusal = isOwners ? explained : withoutAdvice(explained);
  if (response.headersSent) {
    // Ending it cleanly would pass off a part of a file as the whole.
    response.statusCode = refusal.status;
    response.destroy();
    return;
  }
  const isForBrowser = isBrowser(response.req);
  const {
    status = refusal.status,
    type,
    body,
  } = isForBrowser
    ? errorAsPage(response, refusal, destination)
    : (destination?.dialect?.errorAnswer(refusal) ?? errorAsText(refusal));
  response.writeHead(status, reasonPhrase(status, refusal.message), {
    ...(isForBrowser ? withoutNeedlessChallenge(refusal, destination) : refusal.headers),
    'cache-control': 'no-store',
    'content-type': `${type}; charset=utf-8`,
    'content-length': Buffer.byteLength(body),
  });
  response.end(body);
}

function explain(error: unknown, logger: Logger): RequestError {
  if (error instanceof RequestError) {
    if (error.status >= 500) logger.warn(error.message);
    return error;
  }
  if (error instanceof QueryError || error instanceof ReadingListError) {
    return new RequestError(400, error.message);
  }
  if (error instanceof StoreError) {
    logger.warn(`The store failed: ${error.message}`);
    return new RequestError(503, `The store failed: ${error.message}`, { 'retry-after': '10' });
  }
  // Express refuses broken escapes and bodies by itself, in words that quote the request.
  const { status, name, stack } = Object(error) as Partial<RequestError>;
  if (status && status >= 400 && status < 500) {
    return new RequestError(status, `The request could not be read (${STATUS_CODES[status]}).`);
  }
  // Not the message, which may quote a source's address.
  logger.error(
    { name, stack: stack?.split('\n').filter((line) => /^\s+at /.test(line)) },
    'A request failed',
  );
  return new RequestError(500, 'Something went wrong on our side. The log has the details.');
}

function errorAsPage(
  response: ServerResponse,
  { status, message }: RequestError,
  destination: Destination | Visit | undefined,
): ErrorAnswer {
  const site = siteFor(destination);
  const asksToSignIn = status === 401 && destination?.token === undefined;
  const page = asksToSignIn
    ? signInPage(response.req.method === 'GET' ? site : { ...site, here: '/' }, {
        values: {},
        refusal: message === NO_LOGIN ? undefined : message,
      })
    : errorPage(site, status, message, wayBack(response.req, site));
  return { type: 'text/html', body: page.toString() };
}

/** The page of ours that the reader came from, or else that of the book that didn't download. */
function wayBack({ headers }: IncomingMessage, { hrefs, here }: Site): string | undefined {
  const from = URL.parse(headers.referer ?? '');
  const isOurs = from && [headers.host, headers['x-forwarded-host']].includes(from.host);
  if (isOurs && !from.pathname.startsWith('//')) return from.pathname + from.search;
  const book = /^\/opds\/get\/(\w+)\//.exec(here)?.[1];
  return book && hrefs.feed(`/book/${book}`);
}

/** A browser answers the Basic challenge with a box of its own, which would hide our page. */
function withoutNeedlessChallenge(
  { headers }: RequestError,
  { format, dialect, path, token }: Partial<Destination> = {},
): RequestError['headers'] {
  const isWebPage = format === 'html' && !dialect && path !== '/metrics';
  const { 'www-authenticate': _, ...others } = headers;
  // No password mends a wrong token.
  return isWebPage || token !== undefined ? others : headers;
}

function errorAsText({ message }: RequestError): ErrorAnswer {
  return { type: 'text/plain', body: `${message}\n` };
}

/** KOReader shows the status line and never the body, so a source's failure is told there. */
function reasonPhrase(status: number, message: string): string | undefined {
  if (status < 502) return STATUS_CODES[status];
  return message.replace(/[^ -~]+/g, '?').slice(0, LONGEST_REASON);
}
