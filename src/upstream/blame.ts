import { RequestError } from '../base/request-error.js';
import type { Source } from '../config/config.js';
import { UpstreamError } from './upstream-error.js';

/** Names the source in its own failures, and leaves any other error as it is. */
export function blame(source: Source, error: unknown): unknown {
  if (!(error instanceof UpstreamError)) return error;
  const blamed = new RequestError(statusOf(source, error), `${source.name}: ${error.message}`);
  return Object.assign(blamed, { cause: error });
}

/** The source's own failure behind an error, whether or not it has been through `blame`. */
export function sourceFailure(error: unknown): UpstreamError | undefined {
  const cause = error instanceof RequestError ? error.cause : error;
  return cause instanceof UpstreamError ? cause : undefined;
}

/** Advice on a source's failure names its settings, which are the owner's business. */
export function withoutAdvice(error: RequestError): RequestError {
  const advice = sourceFailure(error)?.details.advice;
  if (!advice) return error;
  return new RequestError(error.status, error.message.replace(` ${advice}`, ''), error.headers);
}

function statusOf(source: Source, { fault, details }: UpstreamError): number {
  // A server's 404 may come from a proxy in front of it. Of a folder, we know.
  if (source.path && details.status === 404) return 404;
  return fault === 'timeout' ? 504 : 502;
}
