import type { ServerResponse } from 'node:http';
import { STATUS_CODES } from 'node:http';
import type { Logger } from '../../base/logger.js';
import { RequestError } from '../../base/request-error.js';
import type { Catalog } from '../../catalog/catalog.js';
import { createHrefs } from '../../proxy/links/hrefs.js';
import { QueryError } from '../../search/search-request.js';
import { StoreError } from '../../store/store.js';
import { OWNER } from '../../users/viewer.js';
import { ReadingListError } from '../../wanted/reading-list-error.js';
import { errorPage } from '../../web/pages/error-page.js';
import type { ErrorAnswer } from '../dialect.js';
import { isBrowser } from '../negotiation.js';
import type { Destination } from '../visit.js';

const LONGEST_REASON = 120;

/** The `catalog` is that of a visitor who has logged in. Others don't learn the site's title. */
export function sendError(
  response: ServerResponse,
  error: unknown,
  destination: Destination | undefined,
  logger: Logger,
  catalog?: Catalog,
): void {
  // The reader has left, and this is the echo of that.
  if (response.destroyed || response.socket?.writable === false) return;
  const refusal = explain(error, logger);
  if (response.headersSent) {
    // Ending it cleanly would pass off a part of a file as the whole.
    response.statusCode = refusal.status;
    response.destroy();
    return;
  }
  const {
    status = refusal.status,
    type,
    body,
  } = isBrowser(response.req)
    ? errorAsPage(refusal, destination, catalog)
    : (destination?.dialect?.errorAnswer(refusal) ?? errorAsText(refusal));
  response.writeHead(status, reasonPhrase(status, refusal.message), {
    ...refusal.headers,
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
  { status, message }: RequestError,
  { base = '', token }: Partial<Destination> = {},
  catalog?: Catalog,
): ErrorAnswer {
  // A browser stays on the host that it came by, and a refused token would lead it nowhere.
  const path = base.replace(/^https?:\/\/[^/]*/, '');
  const isRefused = token && (status === 401 || status === 429);
  const hrefs = createHrefs(isRefused ? path.replace(/\/k\/[^/]+$/, '') : path, 'html');
  const title = catalog?.server.title ?? 'Library';
  const isOwner = catalog?.viewer === OWNER;
  const page = errorPage({ title, hrefs, mayWrite: false, isOwner }, status, message);
  return { type: 'text/html', body: page.toString() };
}

function errorAsText({ message }: RequestError): ErrorAnswer {
  return { type: 'text/plain', body: `${message}\n` };
}

/** KOReader shows the status line and never the body, so a source's failure is told there. */
function reasonPhrase(status: number, message: string): string | undefined {
  if (status < 502) return STATUS_CODES[status];
  return message.replace(/[^ -~]+/g, '?').slice(0, LONGEST_REASON);
}
