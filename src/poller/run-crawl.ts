import type { Clock } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import type { PageStore } from '../store/page-store.js';
import { type Store, StoreError } from '../store/store.js';
import { type CrawlJob, crawl } from './crawl/crawl.js';
import { type CrawlResult, type CrawlState, stateAfter, trustFor } from './crawl-state.js';
import { FirstCrawl } from './first-crawl.js';
import type { PageListener } from './listing/page-writer.js';
import type { Run } from './run.js';
import { topicOf } from './source-records.js';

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
    return stateAfter(
      { ...records.state, started: running.started },
      { ...result, source, settings, endedAt, duration },
    );
  };
  try {
    const first = await FirstCrawl.open(parts, run);
    await records.saveState(lock, { ...running, firstCrawl: first?.state });
    await store.announce(topicOf(records.slug));
    // A folder's ETags are our own, and come from a scan.
    const trust = trustFor(running.started, manual && !upstream.scan);
    const job = { ...parts, ...run, previous, trust };
    const result = await (first ? first.accompany(crawl(asFirst(job, first, manual))) : crawl(job));
    signal.throwIfAborted();
    const firstCrawl = await first?.end(result);
    const state = { ...ended(result), firstCrawl };
    if (result.snapshot) await records.publish(lock, state, result.snapshot, { at: clock.now() });
    else await records.saveState(lock, state);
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

function asFirst(job: CrawlJob, { partial, resumed }: FirstCrawl, manual: boolean): CrawlJob {
  const trust = resumed && !manual ? 'stored' : job.trust;
  return { ...job, partial, trust, checkpoint: resumed?.listings };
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
