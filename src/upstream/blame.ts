import { RequestError } from '../base/request-error.js';
import type { Source } from '../config/config.js';
import { UpstreamError } from './upstream-error.js';

/** Names the source in its own failures, and leaves any other error as it is. */
export function blame(source: Source, error: unknown): unknown {
  if (!(error instanceof UpstreamError)) return error;
  return new RequestError(
    error.fault === 'timeout' ? 504 : 502,
    `${source.name}: ${error.message}`,
  );
}
