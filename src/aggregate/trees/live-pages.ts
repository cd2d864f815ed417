import { LRUCache } from 'lru-cache';
import { type Clock, MINUTE } from '../../base/clock.js';
import { SingleFlight } from '../../base/single-flight.js';
import type { Metrics } from '../../metrics/metrics.js';
import type { Feed } from '../../opds/model.js';
import { orCopy } from '../../upstream/patience.js';
import { type FetchedFeed, NOT_MODIFIED, type Upstream } from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';

export interface LivePage extends FetchedFeed {
  readonly upstream: Upstream;
  readonly fetchedAt: number;
  /** Orders fetches where the clock can't. */
  readonly serial: number;
}

export interface LivePagesOptions {
  readonly clock: Clock;
  readonly metrics: Metrics;
  readonly signal: AbortSignal;
}

const FRESH_FOR = 5 * MINUTE;
/** Of documents as they were sent. It must hold the largest one allowed. */
const CACHE_BYTES = 40 * 2 ** 20;
const OVERHEAD_BYTES = 1024;

/** Upstream pages that no crawl has stored, fetched when a reader asks. */
export class LivePages {
  readonly #options: LivePagesOptions;
  readonly #flights = new SingleFlight<LivePage>();
  readonly #pages = new LRUCache<string, LivePage>({
    maxSize: CACHE_BYTES,
    sizeCalculation: (page) => page.bytes + OVERHEAD_BYTES,
  });
  readonly #expiredUpTo = new Map<string, number>();
  #serial = 0;

  constructor(options: LivePagesOptions) {
    this.#options = options;
  }

  /** A copy fetched before the serial `notBefore` serves only if the source doesn't answer. */
  async get(upstream: Upstream, url: string, notBefore = 0): Promise<LivePage> {
    const held = this.#held(upstream, url);
    const expiredUpTo = this.#expiredUpTo.get(upstream.source.slug) ?? 0;
    const usable = held !== undefined && held.serial >= notBefore && held.serial > expiredUpTo;
    this.#options.metrics.cacheLookup('upstream', usable);
    if (usable) return held;
    const fetch = this.#fetch(upstream, url);
    return held ? orCopy(this.#options.clock, fetch, held) : fetch;
  }

  /** Fetches a stale page again, for the next reader. */
  refreshIfStale(page: LivePage, url: string): void {
    if (this.#options.clock.now() - page.fetchedAt < FRESH_FOR) return;
    // The failure has been counted, and the stale page goes on serving.
    this.#fetch(page.upstream, url).catch(() => {});
  }

  /** After a refresh, readers expect what the source has now. */
  expire(slug: string): void {
    this.#expiredUpTo.set(slug, this.#serial);
  }

  feedsOf(upstream: Upstream): Feed[] {
    return [...this.#pages.values()].flatMap((page) =>
      page.upstream === upstream ? page.feed : [],
    );
  }

  #held(upstream: Upstream, url: string): LivePage | undefined {
    const page = this.#pages.get(keyOf(upstream, url));
    // A reload may have given this slug another login.
    return page?.upstream === upstream ? page : undefined;
  }

  #fetch(upstream: Upstream, url: string): Promise<LivePage> {
    const { clock, signal } = this.#options;
    return this.#flights.run(keyOf(upstream, url), async () => {
      const serial = ++this.#serial;
      const held = this.#held(upstream, url);
      // Some servers answer 304 whatever has changed, so after a refresh that proves nothing.
      const expired = (held?.serial ?? 0) <= (this.#expiredUpTo.get(upstream.source.slug) ?? 0);
      const validators = expired ? {} : { etag: held?.etag, lastModified: held?.lastModified };
      const answer = await upstream.feed(url, { ...validators, signal });
      const fetched = answer === NOT_MODIFIED ? held : answer;
      if (!fetched) throw new UpstreamError('status', 'the server answered 304 unasked');
      const page = { ...fetched, upstream, serial, fetchedAt: clock.now() };
      this.#pages.set(keyOf(upstream, url), page);
      return page;
    });
  }
}

function keyOf({ source }: Upstream, url: string): string {
  return `${source.slug} ${url}`;
}
