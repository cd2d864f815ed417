import { createHash } from 'node:crypto';
import type { Clock } from '../../base/clock.js';
import { slugsOf } from '../../base/lasting-slug.js';
import type { Listing, Snapshot } from '../../store/snapshot.js';
import type { Upstream } from '../../upstream/upstream.js';

interface Succession {
  readonly upstream: Upstream;
  readonly clock: Clock;
  readonly previous?: Snapshot;
}

export function nextSnapshot(
  { upstream, clock, previous }: Succession,
  { complete, listings }: Pick<Snapshot, 'complete' | 'listings'>,
): Snapshot {
  const version = versionOf(listings);
  const { createdAt = clock.now(), firstCrawlAt } = version === previous?.version ? previous : {};
  return { ...slugsOf(upstream.source), version, createdAt, firstCrawlAt, complete, listings };
}

function versionOf(listings: readonly Listing[]): string {
  const hash = createHash('sha256');
  for (const { url, next, pages } of listings) {
    hash.update(JSON.stringify([url, next, pages.map(({ key }) => key)]));
  }
  return hash.digest('hex').slice(0, 16);
}
