import type { Snapshot } from '../store/snapshot.js';
import { StoreError } from '../store/store.js';
import { offLimits } from '../upstream/profiles/off-limits.js';
import type { Scan } from '../upstream/upstream.js';
import { UpstreamError } from '../upstream/upstream-error.js';
import { findArrivals } from './arrivals/find-arrivals.js';
import type { LookSchedule } from './arrivals/look-schedule.js';
import { READ_WHOLE } from './arrivals/read-top.js';
import { type CrawlJob, crawl } from './crawl/crawl.js';
import { nextSnapshot } from './crawl/next-snapshot.js';
import { type CrawlResult, describeFailure, stateOfLook } from './crawl-state.js';
import type { Run } from './run.js';
import { type CrawlParts, runCrawl } from './run-crawl.js';

/**
 * Looks for arrivals and publishes them. Unlike a crawl it leaves the status and the schedule
 * alone, and expires nothing. A source that fails is left to the next poll to report.
 */
export async function runLook(parts: CrawlParts, run: Run, schedule: LookSchedule): Promise<void> {
  const { clock, logger } = parts;
  const { upstream, records, lock, signal } = run;
  const { slug, name, url } = upstream.source;
  const previous = records.snapshot;
  if (!previous || records.state.firstCrawl || offLimits(url)) return;
  schedule.isPublic = (await upstream.isPrivate?.()) === false;
  // A crawl, or another replica, may have just looked.
  if (!schedule.isDue(records.state)) return;
  if (upstream.scan) return lookAtFolder(parts, run, upstream.scan);
  const job = { ...parts, ...run, previous, trust: 'etag', forReader: true } as const;
  const { snapshot, failure } = await look(job, schedule);
  signal.throwIfAborted();
  const at = clock.now();
  const state = { ...records.state, ...stateOfLook(at, failure) };
  if (failure)
    logger.debug({ source: slug }, `${name}: no arrivals, as ${describeFailure(failure)}`);
  if (!snapshot) return records.saveState(lock, state);
  await records.publish(lock, state, snapshot, { at, byLook: true });
  if (snapshot.version !== previous.version)
    logger.info({ source: slug }, `${name}: took in changes`);
}

/** A scan sees all of a folder, so a change, a lost mount and its return each make for a crawl. */
async function lookAtFolder(parts: CrawlParts, run: Run, scan: Scan): Promise<void> {
  const { records, lock, signal } = run;
  const rootEtag = records.snapshot?.listings[0]?.fetched?.pages[0]?.etag;
  const changed = await scan.hasChanged(rootEtag, signal).catch(() => true);
  signal.throwIfAborted();
  if (changed || records.state.error) await runCrawl(parts, run, false);
  else await records.saveState(lock, { ...records.state, ...stateOfLook(parts.clock.now()) });
}

async function look(
  job: CrawlJob & { readonly previous: Snapshot },
  schedule: LookSchedule,
): Promise<CrawlResult> {
  try {
    const listings = await findArrivals(job, job.previous, !schedule.isPublic);
    if (listings === READ_WHOLE)
      return (await schedule.readWhole(() => crawl({ ...job, forReader: false }))) ?? {};
    return listings ? { snapshot: nextSnapshot(job, { ...job.previous, listings }) } : {};
  } catch (failure) {
    if (failure instanceof UpstreamError || failure instanceof StoreError) return { failure };
    throw failure;
  }
}
