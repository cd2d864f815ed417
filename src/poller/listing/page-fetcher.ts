import type { Feed } from '../../opds/model.js';
import type { FetchedPage } from '../../store/snapshot.js';
import {
  type FeedRequest,
  NOT_MODIFIED,
  type Upstream,
  type Validators,
} from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { HeldListing } from './held-listing.js';
import { type Outline, outlineOf } from './outline.js';
import {
  headOf,
  nextOf,
  parsedEntries,
  recognisedEntries,
  type SourcePage,
} from './source-page.js';

export type Answer = SourcePage | UpstreamError;

/** Told where a page leads as soon as that shows, which may be long before it has been parsed. */
export type NextListener = (next: string, entries: number) => void;

/**
 * Which of a page's validators are sent. Some servers answer 304 whatever has changed. With
 * `stored`, a page that is held isn't asked for at all, which takes a crawl to where it stopped.
 */
export type Trust = 'stored' | 'all' | 'etag' | 'none';

/** After so many failures in a row the server is taken to be down, and is left in peace. */
const MOST_FAILURES = 10;

interface Parts {
  readonly upstream: Upstream;
  /** The source's `settingsOf`. */
  readonly settings: string;
  readonly trust: Trust;
  readonly forReader?: boolean;
  readonly signal: AbortSignal;
}

/** A page of the last crawl, and the number of its first entry. */
type Earlier = FetchedPage & { readonly start: number };

/** Asks the source for the pages of one crawl, and reads no more of each than has changed. */
export class PageFetcher {
  readonly #parts: Parts;
  readonly #earlier = new WeakMap<HeldListing, ReadonlyMap<string, Earlier>>();
  #failuresInARow = 0;
  #gaveUp: UpstreamError | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async fetch(url: string, held: HeldListing, onNext?: NextListener): Promise<Answer> {
    this.#parts.signal.throwIfAborted();
    if (this.#gaveUp) return this.#gaveUp;
    try {
      const page = await this.#ask(url, held, onNext);
      this.#failuresInARow = 0;
      return page;
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      this.#noteFailure(error);
      return error;
    }
  }

  async #ask(url: string, held: HeldListing, onNext?: NextListener): Promise<SourcePage> {
    const { upstream, settings, trust, forReader, signal } = this.#parts;
    const earlier = this.#earlierPages(held).get(url);
    let outline: Outline | undefined;
    let recognised: SourcePage | undefined;
    const isKnown: FeedRequest['isKnown'] = async ({ raw, etag, lastModified }) => {
      outline = await outlineOf(raw, settings);
      const next = outline && nextOf(outline.feed);
      // A listing's last page is always parsed, since an outline may have missed its next link,
      // and so is its first, for the feed's own fields.
      if (!outline || !next) return false;
      onNext?.(next, outline.texts.length);
      const entries = url !== held.listing.url && (await recognisedEntries(outline.texts, held));
      if (!entries) return false;
      recognised = { ...pagingOf(url, outline.feed), etag, lastModified, entries };
      return true;
    };
    const request = { ...trusted(earlier, trust), signal, isKnown, background: !forReader };
    const isTrusted = earlier && trust === 'stored';
    const answer = isTrusted ? NOT_MODIFIED : await upstream.feed(url, request);
    if (answer !== NOT_MODIFIED) {
      const { feed, etag, lastModified } = answer;
      const paging = pagingOf(url, feed);
      if (paging.next) onNext?.(paging.next, feed.entries.length);
      const entries = await parsedEntries(feed, held, outline?.texts);
      return { ...paging, etag, lastModified, entries };
    }
    if (recognised) return recognised;
    if (!earlier) throw new UpstreamError('status', 'the server answered 304 without being asked');
    if (earlier.next) onNext?.(earlier.next, earlier.count);
    return unchanged(earlier, held);
  }

  #earlierPages(held: HeldListing): ReadonlyMap<string, Earlier> {
    const known = this.#earlier.get(held);
    if (known) return known;
    const { fetched } = held.listing;
    const pages = new Map<string, Earlier>();
    let start = 0;
    for (const page of fetched?.reading === this.#parts.settings ? fetched.pages : []) {
      pages.set(page.url, { ...page, start });
      start += page.count;
    }
    this.#earlier.set(held, pages);
    return pages;
  }

  #noteFailure(error: UpstreamError): void {
    const { status = 0, retryAfter } = error.details;
    const outage = status >= 500 || ['unreachable', 'timeout', 'login'].includes(error.fault);
    if (outage) this.#failuresInARow++;
    if (status === 429 || retryAfter !== undefined || this.#failuresInARow >= MOST_FAILURES) {
      this.#gaveUp = error;
    }
  }
}

function trusted(page: Validators | undefined, trust: Trust): Validators {
  if (!page || trust === 'none') return {};
  return { etag: page.etag, lastModified: trust === 'all' ? page.lastModified : undefined };
}

function pagingOf(url: string, feed: Feed): Omit<SourcePage, 'entries'> {
  return { url, content: feed, next: nextOf(feed), total: feed.paging?.total };
}

async function unchanged(earlier: Earlier, held: HeldListing): Promise<SourcePage> {
  const { start, count, ...page } = earlier;
  const entries = await held.range(start, count);
  const first = start > 0 && entries[0] ? entries[0].page : await held.page(0);
  return { ...page, entries, content: headOf(first.head.feed, entries) };
}
