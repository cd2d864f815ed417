import type { Lock } from '../store/store.js';
import type { Upstream } from '../upstream/upstream.js';
import type { CrawlBudget } from './crawl/crawl-budget.js';
import type { SourceRecords } from './source-records.js';

/** One crawl of a source, or one look for arrivals, under the source's lock. */
export interface Run {
  readonly upstream: Upstream;
  /** The source's `settingsOf`. */
  readonly settings: string;
  readonly records: SourceRecords;
  readonly budget: CrawlBudget;
  readonly lock: Lock;
  readonly signal: AbortSignal;
  /** A first crawl has published some books, and goes on. */
  readonly onPublish: () => void;
}
