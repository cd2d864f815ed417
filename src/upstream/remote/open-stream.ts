import { SECOND } from '../../base/clock.js';
import type { StreamRequest, UpstreamStream } from '../upstream.js';
import { asFailure, UpstreamError } from '../upstream-error.js';
import { contentCodings, decompressFile } from './decompress.js';
import { discard } from './exchange.js';
import type { Answer, HttpClient } from './http-client.js';

const MAX_SILENCE = 60 * SECOND;

/** They describe the compressed bytes. */
const ENCODED_HEADERS = ['content-encoding', 'content-length', 'accept-ranges'];

export async function openStream(
  client: HttpClient,
  url: string,
  request: StreamRequest,
): Promise<UpstreamStream> {
  const { method, signal } = request;
  const ask = (codings: string): Promise<Answer> =>
    client.request(url, {
      method,
      headers: { accept: '*/*', ...request.headers, 'accept-encoding': codings },
      signal,
      maxSilence: MAX_SILENCE,
      expect: [200, 206, 304, 416],
      expectsFile: true,
    });
  const answer = await ask('identity').catch((error: unknown) => {
    // Some versions of Kavita refuse whoever rules out compression.
    if (asFailure(error).details.status === 406) return ask('gzip, deflate, br');
    throw error;
  });
  const { status, headers, body } = answer;
  const codings = contentCodings(headers['content-encoding']);
  if (codings.length === 0) return { status, headers, body };

  if (status === 206) {
    // A part of a compressed file can't be unpacked, and HTTP lets us answer with the whole.
    discard(answer);
    if (request.headers?.range) {
      return openStream(client, url, { ...request, headers: without(request.headers, ['range']) });
    }
    throw new UpstreamError('malformed', 'the server sent only a part of a compressed file');
  }
  return {
    status,
    headers: without(headers, ENCODED_HEADERS),
    body: method === 'GET' && status === 200 ? await decompressFile(body, codings) : body,
  };
}

function without<T>(headers: Readonly<Record<string, T>>, names: string[]): Record<string, T> {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !names.includes(name)));
}
