import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { PageStore } from '../store/page-store.js';
import { type Lock, type Store, StoreError } from '../store/store.js';
import type { Upstream } from '../upstream/upstream.js';
import { crawl } from './crawl/crawl.js';
import type { CrawlBudget } from './crawl/crawl-budget.js';
import { type CrawlResult, type CrawlState, stateAfter, trustFor } from './crawl-state.js';
import type { PageListener } from './listing/page-writer.js';
import { type SourceRecords, topicOf } from './source-records.js';

export interface CrawlParts {
  readonly store: Store;
  readonly pages: PageStore;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly onPage?: PageListener;
  readonly onCrawl?: (slug: string, outcome: { ok: boolean; duration: number }) => void;
  /** Another replica has crawled the source. */
  readonly onCrawlElsewhere?: (slug: string) => void;
}

export interface Run {
  readonly upstream: Upstream;
  readonly settings: string;
  readonly records: SourceRecords;
  readonly budget: CrawlBudget;
  readonly lock: Lock;
  readonly signal: AbortSignal;
}

/** Crawls, publishes, and records how it went. It throws only if it is aborted. */
export async function runCrawl(parts: CrawlParts, run: Run, manual: boolean): Promise<void> {
  const { store, clock, logger } = parts;
  const { upstream, settings, records, lock, signal } = run;
  const { source } = upstream;
  const previous = records.snapshot;
  const startedAt = clock.now();
  const nextPoll = Math.max(startedAt, records.state.nextPoll ?? 0);
  const running = { ...records.state, started: records.state.started + 1, nextPoll };
  const ended = (result: CrawlResult): CrawlState => {
    const endedAt = clock.now();
    const duration = endedAt - startedAt;
    return stateAfter(running, { ...result, source, settings, endedAt, duration });
  };
  try {
    await records.saveState(lock, running);
    await store.announce(topicOf(records.slug));
    // A folder's ETags are our own, and come from a scan.
    const trust = trustFor(running.started, manual && !upstream.scan);
    const result = await crawl({ ...parts, ...run, previous, trust });
    signal.throwIfAborted();
    if (result.snapshot)
      await records.publish(lock, ended(result), result.snapshot, { at: clock.now() });
    else await records.saveState(lock, ended(result));
  } catch (error) {
    signal.throwIfAborted();
    const failure = error instanceof Error ? error : new Error(String(error));
    if (!(failure instanceof StoreError)) {
      logger.debug({ source: source.slug, stack: framesOf(failure) }, 'crawl crashed');
    }
    // If the store refuses this too, the state still holds in memory.
    await records.saveState(lock, ended({ failure })).catch(() => signal.throwIfAborted());
  }
  report(parts, run, records.snapshot?.version !== previous?.version);
}

function report({ logger, onCrawl }: CrawlParts, run: Run, changed: boolean): void {
  const { slug, name } = run.upstream.source;
  const { error, note, duration = 0 } = run.records.state;
  const facts = { source: slug, ...run.budget.progress, changed, duration, note };
  if (error) logger.warn(facts, `${name}: ${error}`);
  else logger.info(facts, `${name}: crawled`);
  onCrawl?.(slug, { ok: !error, duration });
}

/** Without the message, which may quote an address. */
function framesOf(error: Error): string[] {
  return (error.stack ?? '').split('\n').filter((line) => /^ {4}at /.test(line));
}
