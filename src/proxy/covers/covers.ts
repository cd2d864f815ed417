import pLimit from 'p-limit';
import { type Clock, DAY } from '../../base/clock.js';
import { digest } from '../../base/hash.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { SingleFlight } from '../../base/single-flight.js';
import type { Metrics } from '../../metrics/metrics.js';
import { blame } from '../../upstream/blame.js';
import { orCopy, orTimeout, READER_PATIENCE } from '../../upstream/patience.js';
import type { Upstream } from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import { type RelayRequest, relayImage } from '../relay/relay.js';
import type { Cover, CoverCache } from './cover-cache.js';

export interface CoverOptions {
  readonly cache: CoverCache;
  readonly clock: Clock;
  readonly metrics: Metrics;
  readonly signal: AbortSignal;
  /** When the source was last crawled. A cover can change while its URL doesn't. */
  readonly crawledAt: (slug: string) => number | undefined;
}

export type Covers = (upstream: Upstream, url: string) => Promise<Cover>;

const LARGEST_MIB = 16;
const FETCHES_PER_SOURCE = 6;

export function createCovers({ cache, clock, metrics, signal, crawledAt }: CoverOptions): Covers {
  const request: RelayRequest = { method: 'GET', signal, onFault: metrics.upstreamFailure };
  const flights = new SingleFlight<Cover>();
  const queues = new WeakMap<Upstream, ReturnType<typeof pLimit>>();

  async function fetchAndKeep(upstream: Upstream, url: string, key: string): Promise<Cover> {
    const queue = queues.get(upstream) ?? pLimit(FETCHES_PER_SOURCE);
    queues.set(upstream, queue);
    const cover = { ...(await queue(download, upstream, url, request)), fetchedAt: clock.now() };
    await cache.set(key, cover);
    return cover;
  }

  return async (upstream, url) => {
    const { source } = upstream;
    const key = digest(`${lastingSlugOf(source)}\n${url}`);
    const cached = await cache.get(key);
    const oldestFresh = Math.max(clock.now() - DAY, crawledAt(source.slug) ?? 0);
    // The URL of a folder's cover names the file's contents, so it can't grow stale.
    const isFresh = cached !== undefined && (!!source.path || cached.fetchedAt >= oldestFresh);
    metrics.cacheLookup('covers', isFresh);
    if (isFresh) return cached;

    const fetch = flights.run(key, () => fetchAndKeep(upstream, url, key));
    if (cached) return orCopy(clock, fetch, cached);
    return orTimeout(clock, READER_PATIENCE, fetch).catch((error: unknown) => {
      throw blame(source, error);
    });
  };
}

async function download(
  upstream: Upstream,
  url: string,
  request: RelayRequest,
): Promise<Omit<Cover, 'fetchedAt'>> {
  const { headers, start, rest } = await relayImage(upstream, url, request);
  const chunks = [start];
  let size = start.length;
  for await (const chunk of rest as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LARGEST_MIB * 2 ** 20) {
      throw new UpstreamError('too-large', `the cover is larger than ${LARGEST_MIB} MiB`);
    }
    chunks.push(chunk);
  }
  return { type: headers['content-type'] ?? 'image/jpeg', bytes: Buffer.concat(chunks) };
}
