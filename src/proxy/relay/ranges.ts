import type { StreamRequest, UpstreamStream } from '../../upstream/upstream.js';

/** The same request without these headers. */
export function without<R extends StreamRequest>(request: R, ...names: string[]): R {
  const kept = Object.entries(request.headers ?? {}).filter(([name]) => !names.includes(name));
  return { ...request, headers: Object.fromEntries(kept) };
}

/** HTTP lets a server answer any request for a part with the whole. */
export function forTheWhole<R extends StreamRequest>(request: R): R {
  return without(request, 'range', 'if-range');
}

/** Several ranges would come back as a multipart body, which few clients read. */
export function withOneRangeAtMost<R extends StreamRequest>(request: R): R {
  return request.headers?.range?.includes(',') ? forTheWhole(request) : request;
}

export function startsInside({ status, headers }: UpstreamStream): boolean {
  return status === 206 && !/^bytes 0-/i.test(headers['content-range'] ?? '');
}

/** Some servers heed `Range` but not `If-Range`, and send a part of a file that has changed. */
export function ignoresIfRange(
  request: StreamRequest,
  { status, headers }: UpstreamStream,
): boolean {
  const expected = request.headers?.['if-range'];
  const validators = [headers.etag, headers['last-modified']];
  return status === 206 && expected !== undefined && !validators.includes(expected);
}
