import { unescape as percentDecode } from 'node:querystring';
import { systemClock } from '../../base/clock.js';
import { UpstreamError } from '../upstream-error.js';
import { Connections } from './network/connections.js';
import { systemNetwork } from './network/network.js';
import { wholeUndici } from './network/undici-parts.js';

const TIMEOUT = 10_000;

/** Its message holds no part of the URL, which is a secret. */
export class PostError extends Error {
  override readonly name = 'PostError';
}

/** Resolves on a 2xx. A redirect is a failure, since the URL may carry a token or a login. */
export async function postJson(url: string, json: string, signal: AbortSignal): Promise<void> {
  const status = await send(new URL(url), json, signal).catch((error: { code?: unknown }) => {
    if (error instanceof UpstreamError) throw new PostError(error.reason);
    const code = typeof error.code === 'string' ? ` (${error.code})` : '';
    throw new PostError(`it could not be reached${code}`);
  });
  if (status < 200 || status > 299) throw new PostError(`it answered ${status}`);
}

async function send(url: URL, json: string, signal: AbortSignal): Promise<number> {
  const connections = new Connections(url, systemNetwork, systemClock);
  const login = Buffer.from(percentDecode(`${url.username}:${url.password}`)).toString('base64');
  const headers = {
    'content-type': 'application/json',
    'user-agent': 'opds-aggregator',
    authorization: url.username || url.password ? `Basic ${login}` : undefined,
  };
  try {
    const target = url.origin + url.pathname + url.search;
    const response = await wholeUndici().request(target, {
      method: 'POST',
      body: json,
      headers,
      headersTimeout: TIMEOUT,
      dispatcher: connections.dispatcher,
      signal,
    });
    // The status is all that counts, so a body that fails or never ends changes nothing.
    response.body.on('error', () => undefined).destroy();
    return response.statusCode;
  } finally {
    await connections.close();
  }
}
