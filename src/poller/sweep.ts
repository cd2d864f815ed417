import { DAY, MINUTE } from '../base/clock.js';
import { type Lock, readJson, type Store } from '../store/store.js';
import { scanPrefix } from '../upstream/upstream.js';
import { type CrawlState, NEVER_CRAWLED } from './crawl-state.js';
import {
  checkpointKey,
  pageKeysOf,
  pagesPrefix,
  type Retired,
  retiredKey,
  type SourceRecords,
  STATE_PREFIX,
  snapshotKey,
  stateKey,
  topicOf,
} from './source-records.js';

/** How long replaced pages stay, for requests under way and results that are being paged through. */
export const GRACE = 10 * MINUTE;
/** Other replicas also need time to notice a snapshot and to index it. */
const SHARED_GRACE = 30 * MINUTE;
/** Where no replica shares the store, only so many replaced crawls are kept, however young. */
const KEPT_GENERATIONS = 2;
/** A source that no replica has polled for so long after it was due is in no replica's config. */
const ABANDONED_AFTER = DAY;
const KEYS_PER_DELETE = 200;

/** When the oldest retired pages can go. */
export function sweepTime(store: Store, retired: readonly Retired[]): number {
  const [oldest] = retired;
  if (!oldest) return Number.POSITIVE_INFINITY;
  if (store.shared) return oldest.at + SHARED_GRACE;
  const generations = retired.filter(({ byLook }) => !byLook).length;
  return generations > KEPT_GENERATIONS ? 0 : oldest.at + GRACE;
}

interface Sweep {
  readonly store: Store;
  readonly lock: Lock;
  readonly signal: AbortSignal;
}

/** Deletes pages that are neither current nor retired, and those retired long enough by `now`. */
export async function sweepPages(
  sweep: Sweep,
  records: SourceRecords,
  now?: number,
): Promise<void> {
  await records.loadRetired();
  let { retired } = records;
  while (now !== undefined && sweepTime(sweep.store, retired) <= now) retired = retired.slice(1);
  const needed = pageKeysOf(records.snapshot);
  for (const key of retired.flatMap(({ keys }) => keys)) needed.add(key);
  await deletePages(sweep, records.slug, needed);
  if (retired !== records.retired) await records.saveRetired(sweep.lock, retired);
}

/** Clears away the sources that aren't `configured`. Their books' ids and counts stay. */
export async function sweepRemovedSources(
  store: Store,
  configured: (slug: string) => boolean,
  now: number,
  signal: AbortSignal,
): Promise<void> {
  const slugs = (await store.keys(STATE_PREFIX)).map((key) => key.slice(STATE_PREFIX.length));
  for (const slug of slugs) {
    if (configured(slug) || !(await isAbandoned(store, slug, now))) continue;
    const lock = await store.tryLock(topicOf(slug));
    if (!lock) continue;
    try {
      if (!configured(slug)) await deleteSource({ store, lock, signal }, slug);
    } finally {
      await lock.release();
    }
  }
}

async function isAbandoned(store: Store, slug: string, now: number): Promise<boolean> {
  if (!store.shared) return true;
  const state = await readJson<CrawlState>(store, stateKey(slug));
  return (state?.nextPoll ?? 0) + ABANDONED_AFTER < now;
}

async function deleteSource(sweep: Sweep, slug: string): Promise<void> {
  // Unpublished first and forgotten last, so that a kill in between leaves only work to finish.
  await sweep.lock.set([[stateKey(slug), JSON.stringify(NEVER_CRAWLED)]]);
  await sweep.lock.delete([snapshotKey(slug), retiredKey(slug), checkpointKey(slug)]);
  await deletePages(sweep, slug, new Set());
  await deleteKeys(sweep, await sweep.store.keys(scanPrefix(slug)));
  await sweep.lock.delete([stateKey(slug)]);
}

async function deletePages(sweep: Sweep, slug: string, needed: Set<string>): Promise<void> {
  const prefix = pagesPrefix(slug);
  const pageOf = (key: string): string => key.slice(prefix.length, key.indexOf(':', prefix.length));
  const needless = (await sweep.store.keys(prefix)).filter((key) => !needed.has(pageOf(key)));
  await deleteKeys(sweep, needless);
}

async function deleteKeys(sweep: Sweep, keys: readonly string[]): Promise<void> {
  for (let at = 0; at < keys.length; at += KEYS_PER_DELETE) {
    sweep.signal.throwIfAborted();
    await sweep.lock.delete(keys.slice(at, at + KEYS_PER_DELETE));
  }
}
