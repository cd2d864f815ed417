import { type Clock, MINUTE, SECOND } from '../../base/clock.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import { findLink, Rel } from '../../opds/links.js';
import type { Entry, Feed } from '../../opds/model.js';
import { orTimeout } from '../../upstream/patience.js';
import type { Upstream } from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';

export interface FanOutOptions {
  readonly clock: Clock;
  readonly timeout: number;
  /** Undefined if the source has no search. */
  readonly searchUrl: (upstream: Upstream, terms: string) => Promise<string | undefined>;
  readonly load: (upstream: Upstream, url: string) => Promise<Feed>;
}

export interface SourceHit {
  readonly slug: string;
  readonly entry: Entry;
  /** From a page after the source's first. */
  readonly trailing: boolean;
}

export interface MissingSource {
  readonly slug: string;
  readonly name: string;
  readonly late: boolean;
  readonly reason: string;
}

const HELD_FOR = 5 * MINUTE;
/** Long enough for KOReader's HEAD and GET to share one wait. */
const RETRY_MISSING_AFTER = 10 * SECOND;
const HITS_PER_SOURCE = 2_000;

interface Cursor {
  readonly upstream: Upstream;
  readonly seen: Set<string>;
  /** Resolves to the next page's URL; absent when the source has no more. */
  next?: () => Promise<string | undefined>;
}

/** What the sources have answered to one search so far. */
export class SourceAnswers {
  readonly hits: SourceHit[] = [];
  readonly missing: MissingSource[] = [];
  readonly started: Promise<void>;
  readonly #options: FanOutOptions;
  readonly #cursors: readonly Cursor[];
  #reading?: Promise<void>;
  #answeredAt?: number;

  constructor(options: FanOutOptions, upstreams: readonly Upstream[], terms: string) {
    this.#options = options;
    this.#cursors = upstreams.map((upstream) => ({
      upstream,
      seen: new Set(),
      next: () => options.searchUrl(upstream, terms),
    }));
    this.started = this.readOn(options.clock.now() + options.timeout);
  }

  get hasMore(): boolean {
    return this.#cursors.some((cursor) => cursor.next);
  }

  isOutdated(fromTop: boolean): boolean {
    const age = this.#options.clock.now() - (this.#answeredAt ?? Number.POSITIVE_INFINITY);
    return age > (fromTop && this.missing.length > 0 ? RETRY_MISSING_AFTER : HELD_FOR);
  }

  /** Reads one more page of each source that has one. */
  readOn(deadline: number): Promise<void> {
    this.#reading ??= Promise.all(this.#cursors.map((cursor) => this.#readPage(cursor, deadline)))
      .then((pages) => {
        // In the order of the config, whichever source answered first.
        for (const page of pages) this.hits.push(...page);
      })
      .finally(() => {
        this.#answeredAt = this.#options.clock.now();
        this.#reading = undefined;
      });
    return this.#reading;
  }

  async #readPage(cursor: Cursor, deadline: number): Promise<SourceHit[]> {
    const { clock, load } = this.#options;
    const { upstream, seen, next } = cursor;
    if (!next) return [];
    const { slug, name } = upstream.source;
    try {
      const fetch = next().then((url) => (url ? load(upstream, url).catch(noHits) : undefined));
      const feed = await orTimeout(clock, deadline - clock.now(), fetch);
      const trailing = seen.size > 0;
      const fresh = (feed?.entries ?? [])
        .slice(0, HITS_PER_SOURCE)
        .filter((entry) => !seen.has(entryIdentity(entry)));
      for (const entry of fresh) seen.add(entryIdentity(entry));
      const nextUrl = feed && findLink(feed, Rel.next)?.href;
      const goesOn = nextUrl && fresh.length > 0 && seen.size < HITS_PER_SOURCE;
      cursor.next = goesOn ? async () => nextUrl : undefined;
      return fresh.map((entry) => ({ slug, entry, trailing }));
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      cursor.next = undefined;
      this.missing.push({ slug, name, late: error.fault === 'timeout', reason: error.reason });
      return [];
    }
  }
}

/** Calibre answers a search without hits with 404. */
function noHits(error: unknown): undefined {
  if (error instanceof UpstreamError && error.details.status === 404) return undefined;
  throw error;
}
