import type { Clock } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import type { Source } from '../../config/config.js';
import { parseSearchDescription } from '../../opds/parse/parse-document.js';
import { ParseError } from '../../opds/parse/parse-error.js';
import { type FeedRequest, type FetchedFeed, NOT_MODIFIED, type Upstream } from '../upstream.js';
import { UpstreamError, type UpstreamFault } from '../upstream-error.js';
import { DocumentFetcher } from './document-fetcher.js';
import { parseFault } from './faults.js';
import type { FeedParser } from './feed-parser.js';
import { CatalogFinder } from './find-catalog.js';
import { HttpClient } from './http-client.js';
import { type Network, systemNetwork } from './network/network.js';
import { openStream } from './open-stream.js';
import { mayReveal } from './secrets/may-reveal.js';
import { redactor } from './secrets/redact.js';
import { redactFeed } from './secrets/redact-feed.js';

/** Servers that speak both versions have served Atom for longer, and some serve nothing else. */
const ACCEPT_FEED =
  'application/atom+xml, application/xml;q=0.9, text/xml;q=0.9, application/opds+json;q=0.8, application/json;q=0.7, */*;q=0.5';
const ACCEPT_DESCRIPTION =
  'application/opensearchdescription+xml, application/xml;q=0.9, */*;q=0.5';

type FeedAnswer = FetchedFeed | typeof NOT_MODIFIED;

export type Outcome = 'ok' | 'not-modified' | UpstreamFault;

export interface UpstreamDependencies {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly parser: FeedParser;
  /** An address for the User-Agent. */
  readonly contact?: string;
  /** Told once for each call that its caller didn't abort. */
  readonly observe?: (outcome: Outcome) => void;
  readonly network?: Network;
}

export function createUpstream(source: Source, dependencies: UpstreamDependencies): Upstream {
  const { clock, logger, parser, contact, observe, network = systemNetwork } = dependencies;
  const finder = new CatalogFinder(source.url);
  const client = new HttpClient(source, clock, network, contact, () => finder.url);
  const documents = new DocumentFetcher(client, clock);
  const redact = redactor(source);

  async function reported<T>(
    what: string,
    signal: AbortSignal,
    call: () => Promise<T>,
  ): Promise<T> {
    const start = clock.now();
    const report = (outcome: Outcome, reason?: string): void => {
      observe?.(outcome);
      const ms = clock.now() - start;
      logger.debug({ source: source.slug, what, outcome, reason, ms }, 'upstream request');
    };
    try {
      const result = await call();
      report(result === NOT_MODIFIED ? 'not-modified' : 'ok');
      return result;
    } catch (cause) {
      signal.throwIfAborted();
      const error = cause instanceof ParseError ? parseFault(cause, source) : cause;
      if (error instanceof UpstreamError) report(error.fault, error.reason);
      throw error;
    }
  }

  async function read(url: string, request: FeedRequest, isRoot = false): Promise<FeedAnswer> {
    const fetched = await documents.fetch(url, { ...request, isRoot, accept: ACCEPT_FEED });
    if (fetched === NOT_MODIFIED || (await request.isKnown?.(fetched))) return NOT_MODIFIED;
    const { raw, ...validators } = fetched;
    const parsed = await parser.parse(raw, request.signal, request.background).catch(asFault);
    return { feed: await redactFeed(parsed, redact), bytes: raw.bytes.length, ...validators };
  }

  function readRoot(request: FeedRequest): Promise<FeedAnswer> {
    return finder.root(async (url, isElsewhere) => {
      if (!isElsewhere) return read(url, request, true);
      // After a restart validators would go to the home page, which could answer 304 for ever.
      const { signal, background } = request;
      const answer = await read(url, { signal, background }, true);
      return answer === NOT_MODIFIED ? answer : { feed: answer.feed, bytes: answer.bytes };
    });
  }

  function asFault(error: unknown): never {
    throw error instanceof ParseError ? parseFault(error, source) : error;
  }

  return {
    source,

    feed: (url, request) =>
      reported('feed', request.signal, () =>
        URL.parse(url)?.href === source.url ? readRoot(request) : read(url, request),
      ),

    searchDescription: (url, signal) =>
      reported('search description', signal, async () => {
        const fetched = await documents.fetch(url, { signal, accept: ACCEPT_DESCRIPTION });
        const description = parseSearchDescription(fetched.raw);
        return { ...description, title: redact(description.title) };
      }),

    open: (url, request) =>
      reported('file', request.signal, () => openStream(client, url, request)),
    mayReveal: (url) => mayReveal(url, source, redact, network),
    isPrivate: () => client.isPrivate(),
    close: () => client.close(),
  };
}
