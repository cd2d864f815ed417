import { scrypt } from 'node:crypto';
import { promisify } from 'node:util';
import { DAY, HOUR, MINUTE } from '../base/clock.js';
import { DERIVED_VERSIONS } from '../base/derived-versions.js';
import { digest } from '../base/hash.js';
import type { Source } from '../config/config.js';
import type { Snapshot } from '../store/snapshot.js';
import { StoreError } from '../store/store.js';
import { UpstreamError } from '../upstream/upstream-error.js';
import type { Trust } from './listing/page-fetcher.js';

/** What is stored about a source's crawls. */
export interface CrawlState {
  /** Crawls are numbered, so that replicas can tell their order without comparing clocks. */
  readonly started: number;
  /** Less than `started` while a crawl runs, and after one was killed. */
  readonly finished: number;
  /** In a row. */
  readonly failures: number;
  /** The `settingsOf` the last crawl. */
  readonly settings?: string;
  /** A digest of the snapshot record, which is large, so that replicas read it only when new. */
  readonly revision?: string;
  /** Until the first crawl is over: how many books it has published. */
  readonly firstCrawl?: { readonly published: number };
  readonly lastSuccess?: number;
  readonly nextPoll?: number;
  /** When a crawl or a look for arrivals last ended. */
  readonly lastLook?: number;
  /** No look comes before this, because the source asked for a pause or refused the login. */
  readonly pausedUntil?: number;
  readonly duration?: number;
  readonly error?: string;
  readonly note?: string;
}

export const NEVER_CRAWLED: CrawlState = { started: 0, finished: 0, failures: 0 };

const FIRST_RETRY = MINUTE;
const JITTER = 0.25;
const LONGEST_RETRY_AFTER = DAY;
const CRAWLS_PER_DATE_CHECK = 4;
const CRAWLS_PER_ETAG_CHECK = 16;

export interface CrawlResult {
  /** Absent if nothing could be read. Its pages are stored, but it isn't published. */
  readonly snapshot?: Snapshot;
  readonly failure?: Error;
  readonly note?: string;
}

export interface FinishedCrawl extends CrawlResult {
  readonly source: Source;
  readonly settings: string;
  readonly endedAt: number;
  readonly duration: number;
}

export function stateAfter(state: CrawlState, crawl: FinishedCrawl): CrawlState {
  const { source, settings, endedAt, duration, failure } = crawl;
  const note = crawl.snapshot ? crawl.note : state.note;
  const looked = stateOfLook(endedAt, failure);
  const ended = { ...state, finished: state.started, settings, duration, note, ...looked };
  if (!failure) {
    const good = { failures: 0, error: undefined, lastSuccess: endedAt };
    return { ...ended, ...good, nextPoll: endedAt + source.interval };
  }
  const failures = settings === state.settings ? state.failures + 1 : 1;
  const nextPoll = endedAt + backOff(failures, source.interval, failure);
  return { ...ended, failures, nextPoll, error: describeFailure(failure) };
}

export function stateOfLook(
  endedAt: number,
  failure?: Error,
): Pick<CrawlState, 'lastLook' | 'pausedUntil'> {
  if (!(failure instanceof UpstreamError)) return { lastLook: endedAt, pausedUntil: undefined };
  // Servers ban a client that goes on asking after either.
  const refused = failure.fault === 'login' || failure.details.status === 429;
  const pause = Math.min(failure.details.retryAfter ?? (refused ? HOUR : 0), LONGEST_RETRY_AFTER);
  return { lastLook: endedAt, pausedUntil: endedAt + pause };
}

/** Servers get Last-Modified wrong often and ETags now and then, so neither is trusted for ever. */
export function trustFor(crawlNumber: number, manual: boolean): Trust {
  if (manual || crawlNumber % CRAWLS_PER_ETAG_CHECK === 0) return 'none';
  return crawlNumber % CRAWLS_PER_DATE_CHECK === 0 ? 'etag' : 'all';
}

/** After a success it follows the interval as it is now, not as it was then. */
export function nextPollOf(state: CrawlState, source: Source): number | undefined {
  if (state.failures > 0 || state.lastSuccess === undefined) return state.nextPoll;
  return state.lastSuccess + source.interval;
}

/**
 * Differs when the same server or folder could give the crawl something else: after a change of the
 * config, or an upgrade that reads it otherwise. It is then read again at once, and in full.
 */
export async function settingsOf(source: Source): Promise<string> {
  const { url, path, auth, pollDepth, maxPaginate, maxBooks } = source;
  const headers = Object.entries(source.headers).sort();
  const text = JSON.stringify([path ?? url, auth?.username, auth?.password, headers]);
  // It is stored, so a password must be slow to guess from it.
  const login = auth ? ((await promisify(scrypt)(text, url, 16)) as Buffer).toString('hex') : text;
  const versions = [DERIVED_VERSIONS.entries, path && DERIVED_VERSIONS.fileMetadata];
  return digest(JSON.stringify([login, pollDepth, maxPaginate, maxBooks, versions]));
}

/** Only our own errors are known to hold no address and no secret. */
export function describeFailure(error: unknown): string {
  if (error instanceof UpstreamError || error instanceof StoreError) return error.message;
  const name = error instanceof Error ? error.name : typeof error;
  return `an internal error (${name}) stopped it. Please report this, with a debug log.`;
}

function backOff(failures: number, interval: number, failure: Error): number {
  const doubled = FIRST_RETRY * 2 ** (failures - 1) * (1 + JITTER * Math.random());
  const asked = failure instanceof UpstreamError ? (failure.details.retryAfter ?? 0) : 0;
  return Math.round(Math.max(Math.min(doubled, interval), Math.min(asked, LONGEST_RETRY_AFTER)));
}
