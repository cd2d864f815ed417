import type { Snapshot } from '../../store/snapshot.js';
import { StoreError } from '../../store/store.js';
import { offLimits } from '../../upstream/profiles/off-limits.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import { type CrawlJob, type CrawlResult, crawl } from '../crawl.js';
import { describeFailure, stateOfLook } from '../crawl-state.js';
import { nextSnapshot } from '../next-snapshot.js';
import type { CrawlParts, Run } from '../run-crawl.js';
import { findArrivals } from './find-arrivals.js';
import type { LookSchedule } from './look-schedule.js';
import { READ_WHOLE } from './read-top.js';

/**
 * Looks for arrivals and publishes them. Unlike a crawl it leaves the status and the schedule
 * alone, and expires nothing. A source that fails is left to the next poll to report.
 */
export async function runLook(parts: CrawlParts, run: Run, schedule: LookSchedule): Promise<void> {
  const { clock, logger } = parts;
  const { upstream, records, lock, signal } = run;
  const { slug, name, url } = upstream.source;
  const previous = records.snapshot;
  if (!previous || offLimits(url)) return;
  schedule.isPublic = (await upstream.isPrivate?.()) === false;
  // A crawl, or another replica, may have just looked.
  if (!schedule.isDue(records.state)) return;
  const { snapshot, failure } = await look({ ...parts, ...run, previous, trust: 'etag' }, schedule);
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

async function look(
  job: CrawlJob & { readonly previous: Snapshot },
  schedule: LookSchedule,
): Promise<CrawlResult> {
  const { upstream, previous, signal } = job;
  try {
    if (upstream.scan) {
      const rootEtag = previous.listings[0]?.fetched?.pages[0]?.etag;
      return (await upstream.scan.hasChanged(rootEtag, signal)) ? await crawl(job) : {};
    }
    const listings = await findArrivals(job, previous, !schedule.isPublic);
    if (listings === READ_WHOLE) return (await schedule.readWhole(() => crawl(job))) ?? {};
    return listings ? { snapshot: nextSnapshot(job, { ...previous, listings }) } : {};
  } catch (failure) {
    if (failure instanceof UpstreamError || failure instanceof StoreError) return { failure };
    throw failure;
  }
}
