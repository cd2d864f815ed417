import type { Source } from '../config/config.js';
import { UpstreamError } from '../upstream/upstream-error.js';

/** A request that can't be served. The message is for the reader, so it holds no secret. */
export class RequestError extends Error {
  override readonly name = 'RequestError';

  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

/** Names the source in its own failures, and leaves any other error as it is. */
export function blame(source: Source, error: unknown): unknown {
  if (!(error instanceof UpstreamError)) return error;
  return new RequestError(
    error.fault === 'timeout' ? 504 : 502,
    `${source.name}: ${error.message}`,
  );
}
