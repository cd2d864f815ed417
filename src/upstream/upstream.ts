import type { Readable } from 'node:stream';
import type { Source } from '../config/config.js';
import type { Feed, SearchDescription } from '../opds/model.js';
import type { RawDocument } from '../opds/parse/parse-document.js';
import type { UpstreamError } from './upstream-error.js';

/** The way to one source. Every failure is an `UpstreamError`, or the reason of the signal. */
export interface Upstream {
  readonly source: Source;
  /** Its text holds none of the source's secrets; its hrefs and ids still may. */
  feed(url: string, options: FeedRequest): Promise<FetchedFeed | typeof NOT_MODIFIED>;
  searchDescription(url: string, signal: AbortSignal): Promise<SearchDescription>;
  /** Resolves on 200, 206, 304 and 416. It never queues behind the fetches of documents. */
  open(url: string, options: StreamRequest): Promise<UpstreamStream>;
  /** Whether a reader may be sent there: a public host, not the source's, and no secret in it. */
  mayReveal(url: string): Promise<boolean>;
  /** Whether it is on the owner's own network, so that it may be read whole. */
  isPrivate?(): Promise<boolean>;
  close(): Promise<void>;
  /** Only a source that we read from a disk has it. */
  readonly scan?: Scan;
  /** Only a configured source has it. */
  readonly health?: Health;
}

/** Whether a source answers, as far as this process has seen. */
export interface Health {
  /** Undefined while it is reachable. */
  readonly outage: Outage | undefined;
  /** Finds out now, for a caller that has stopped waiting for it. */
  check(): Promise<void>;
}

export interface Outage {
  readonly since: number;
  readonly error: UpstreamError;
  /** It takes time to fail, so readers are refused without asking it. */
  readonly isSilent: boolean;
}

export function isDown(upstream: Upstream | undefined): boolean {
  return upstream?.health?.outage !== undefined;
}

/** A crawl's request for the root scans the disk. The root's ETag stands for all that is on it. */
export interface Scan {
  /** Scans, and says whether the root still has this ETag. The crawl that follows scans no more. */
  hasChanged(rootEtag: string | undefined, signal: AbortSignal): Promise<boolean>;
  /** Another replica has seen a change, so the next reader's request scans first. */
  expire(): void;
  /** How many books stay listed although their files have vanished, as when a share drops. */
  readonly missing: number;
  /** The owner's word that those books are gone. A crawl must follow, to publish it. */
  forgetMissing(): Promise<void>;
  /** Says so, when books have vanished from a folder that can still be crawled. */
  readonly error: string | undefined;
  /** What the owner should know: files that can't be read, books out of reach, missing libraries. */
  readonly note: string | undefined;
  /** While new and changed files are being read. */
  readonly progress: ScanProgress | undefined;
}

/** Of the store's keys for what was read of a folder's files. */
export const scanPrefix = (lastingSlug: string): string => `folder:${lastingSlug}:`;

export interface ScanProgress {
  readonly read: number;
  readonly total: number;
}

export const NOT_MODIFIED = Symbol('not modified');

export interface Validators {
  readonly etag?: string;
  readonly lastModified?: string;
}

export interface FeedRequest extends Validators {
  readonly signal: AbortSignal;
  /** A crawl leaves a connection free for readers. */
  readonly background?: boolean;
  /** Shown a document before it is parsed. If it knows all of it, the answer is `NOT_MODIFIED`. */
  readonly isKnown?: (document: Validators & { readonly raw: RawDocument }) => Promise<boolean>;
}

export interface FetchedFeed extends Validators {
  readonly feed: Feed;
  /** The document's decoded size. */
  readonly bytes: number;
}

export interface StreamRequest {
  readonly method: 'GET' | 'HEAD';
  readonly signal: AbortSignal;
  /** Such as `range` and `if-range`. */
  readonly headers?: Readonly<Record<string, string>>;
}

export interface UpstreamStream {
  readonly status: number;
  /** Names are in lower case. There is no `content-length` if the body had to be decompressed. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** Fails if the source cuts it short or falls silent. Read it or destroy it. */
  readonly body: Readable;
}
