import { type OutgoingHttpHeaders, request } from 'node:http';
import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import { MAX_HEADER_BYTES } from './network.js';

/**
 * One request on a socket of its own, by Node's lenient parser. Unlike undici's it takes a header
 * that is folded over two lines, as curl does. Nothing follows on the socket, so no doubt about an
 * answer's end can mix it up with another.
 */
export function lenientRequest(
  socket: Socket,
  { origin, path, method, headers }: Dispatcher.DispatchOptions,
  handler: Dispatcher.DispatchHandler,
): void {
  const outgoing = request({
    createConnection: () => socket,
    insecureHTTPParser: true,
    maxHeaderSize: MAX_HEADER_BYTES,
    path,
    method,
    headers: { host: new URL(String(origin)).host, ...(headers as OutgoingHttpHeaders) },
  });
  let body: NodeJS.ReadableStream | undefined;
  const controller = {
    aborted: false,
    reason: null,
    get paused() {
      return body?.isPaused() ?? false;
    },
    abort: () => outgoing.destroy(),
    pause: () => body?.pause(),
    resume: () => body?.resume(),
  };
  const fail = (error: Error): void => handler.onResponseError?.(controller, error);
  outgoing.on('error', fail).on('response', (response) => {
    body = response;
    handler.onResponseStart?.(controller, response.statusCode ?? 0, response.headers);
    response
      .on('data', (chunk: Buffer) => handler.onResponseData?.(controller, chunk))
      .on('end', () => handler.onResponseEnd?.(controller, {}))
      .on('error', fail);
  });
  outgoing.end();
  handler.onRequestStart?.(controller, undefined);
}
