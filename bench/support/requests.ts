import { setTimeout } from 'node:timers/promises';
import { request } from 'undici';
import { LOGIN, type Server } from './processes.js';
import { timed } from './timing.js';

export const AUTHORIZATION = `Basic ${btoa(`${LOGIN.username}:${LOGIN.password}`)}`;

/** Any answer but 200 ends the benchmark, so that no error is timed as a success. */
export async function fetchBytes(url: string, method: 'GET' | 'POST' = 'GET'): Promise<Buffer> {
  const options = { method, headers: { authorization: AUTHORIZATION }, headersTimeout: 0 };
  const { statusCode, body } = await request(url, options);
  const bytes = Buffer.from(await body.arrayBuffer());
  if (statusCode !== 200)
    throw new Error(`${url} answered ${statusCode}: ${bytes.subarray(0, 200)}`);
  return bytes;
}

/** A reader gets 504 after 8 seconds, while the server's own fetch goes on. */
export function fetchPatiently(url: string): Promise<Buffer> {
  return fetchBytes(url).catch((error: Error) => {
    if (!error.message.includes('answered 504')) throw error;
    return fetchPatiently(url);
  });
}

/** One after the other, on one connection. */
export async function latencies(urls: readonly string[]): Promise<number[]> {
  const times: number[] = [];
  for (const url of urls) times.push(await timed(() => fetchBytes(url)));
  return times;
}

/** Keeps asking for these in turn while `work` runs, and returns the slowest answer's time. */
export async function slowestDuring(
  work: Promise<unknown>,
  urls: readonly string[],
): Promise<number> {
  let running = true;
  const ended = work.finally(() => {
    running = false;
  });
  let slowest = 0;
  for (let turn = 0; running; turn++) {
    slowest = Math.max(slowest, await timed(() => fetchBytes(urls[turn % urls.length] ?? '')));
    await setTimeout(20);
  }
  await ended;
  return slowest;
}

/** Resolves to the size of the library once it is crawled or loaded, and searchable. */
export async function untilIndexed({ origin }: Server): Promise<number> {
  while (true) {
    const { ready, books, sources } = JSON.parse(String(await fetchBytes(`${origin}/api/status`)));
    if (sources[0].error) throw new Error(sources[0].error);
    if (ready && sources[0].state === 'ok') return books;
    await setTimeout(50);
  }
}

/** Any answer but a success ends the benchmark. */
export async function sendJson(
  method: 'PUT' | 'POST' | 'DELETE',
  url: string,
  value: unknown = {},
): Promise<Record<string, string>> {
  const headers = { authorization: AUTHORIZATION };
  const { statusCode, body } = await request(url, { method, headers, body: JSON.stringify(value) });
  const text = await body.text();
  if (statusCode >= 300) throw new Error(`${url} answered ${statusCode}: ${text.slice(0, 200)}`);
  return JSON.parse(text || '{}');
}
