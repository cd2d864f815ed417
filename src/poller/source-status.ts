import type { ScanProgress } from '../upstream/upstream.js';

export interface SourceStatus {
  readonly slug: string;
  /** `pending` until the first crawl starts; `error` while the last one failed, wholly or in part. */
  readonly state: 'pending' | 'crawling' | 'ok' | 'error';
  readonly lastSuccess?: number;
  readonly nextPoll?: number;
  /** Of the last crawl, in milliseconds. */
  readonly duration?: number;
  /** Why the last crawl failed, and what to do about it. */
  readonly error?: string;
  /** Why the last crawl read less than the whole source, and what a folder's scan has to say. */
  readonly note?: string;
  /** How many of a folder's books stay listed although their files have vanished. */
  readonly missing?: number;
  /** While this process crawls. */
  readonly progress?: Progress;
}

export interface Progress {
  readonly pages: number;
  readonly books: number;
  /** How many books the source says it has, while that is more than were read. */
  readonly total?: number;
  /** While a folder's files are being read: how many there are to read. */
  readonly files?: number;
}

/** A folder's scan comes before its first page, and takes far longer than all of them. */
export function progressOf(crawl?: Progress, scan?: ScanProgress): Progress | undefined {
  return scan ? { pages: 0, books: scan.read, files: scan.total } : crawl;
}
