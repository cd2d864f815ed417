import { pipeline } from 'node:stream/promises';
import type { Request, Response } from 'express';
import type { Metrics } from '../../metrics/metrics.js';
import type { Relayed, RelayRequest } from '../../proxy/relay/relay.js';
import { blame } from '../../upstream/blame.js';
import { catalogOf } from '../visit.js';
import { bodySink } from './body-sink.js';

// A source's bytes are served from our origin, so a browser must never run them.
export const UNTRUSTED = { 'content-security-policy': "sandbox; default-src 'none'" };
const FORWARDED = ['range', 'if-range', 'if-none-match', 'if-modified-since'];

/** A reader's request, as it goes on to a source. */
export function passOn(request: Request, response: Response, metrics: Metrics): RelayRequest {
  const headers = FORWARDED.flatMap((name) =>
    request.get(name) ? [[name, request.get(name)]] : [],
  );
  return {
    method: request.method === 'HEAD' ? 'HEAD' : 'GET',
    headers: Object.fromEntries(headers),
    signal: untilReaderLeaves(response),
    onFault: metrics.upstreamFailure,
  };
}

export function untilReaderLeaves(response: Response): AbortSignal {
  const readerLeft = new AbortController();
  if (response.destroyed) readerLeft.abort();
  response.once('close', () => readerLeft.abort());
  return readerLeft.signal;
}

/** Resolves when all of it has been sent. `onChunk` sees each before its memory is used again. */
export async function sendRelayed(
  response: Response,
  { slug, status, headers, start, rest }: Relayed,
  onChunk: (chunk: Buffer) => void,
): Promise<void> {
  response.writeHead(status, { ...headers, ...UNTRUSTED, 'cache-control': 'private, no-cache' });
  if (response.req.method === 'HEAD' || status > 206) {
    rest.destroy();
    response.end();
    return;
  }
  const sink = bodySink(response, Number(headers['content-length']), onChunk);
  if (start.length > 0) sink.write(start);
  else response.flushHeaders();
  await pipeline(rest, sink).catch((error: unknown) => {
    // A reader that has all the bytes may hang up before the source's stream has ended.
    if (response.writableEnded) return;
    const upstream = catalogOf(response.req).sources.find(slug);
    throw upstream ? blame(upstream.source, error) : error;
  });
}
