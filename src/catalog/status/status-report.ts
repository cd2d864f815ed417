import type { Library } from '../../aggregate/library/library.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { VERSION } from '../../base/version.js';
import type { KeepLevel } from '../../config/config.js';
import type { GapFillerStatus } from '../../enrich/gap-filler.js';
import type { SourceStatus } from '../../poller/source-status.js';
import type { Store } from '../../store/store.js';
import type { Sources } from '../../upstream/sources.js';
import type { Keeping } from '../keeping/keeping.js';
import { levelOf } from '../keeping/rules.js';

/** The body of `/api/status`. Durations are in milliseconds. */
export interface StatusReport {
  readonly version: string;
  readonly ready: boolean;
  readonly books: number;
  readonly store: { readonly available: boolean };
  /** In bytes. `limit` bounds `cached` alone. */
  readonly disk: { readonly cached: number; readonly pinned: number; readonly limit: number };
  readonly sources: readonly SourceReport[];
  /** Only if it is enabled. */
  readonly openLibrary?: GapFillerStatus;
  /** Only if the last reload of the config was refused. */
  readonly reloadError?: string;
}

export interface SourceReport {
  readonly slug: string;
  readonly name: string;
  readonly state: SourceStatus['state'];
  readonly books: number;
  readonly lastSuccess: string | null;
  readonly nextPoll: string | null;
  readonly interval: number;
  readonly duration: number | null;
  readonly error: string | null;
  readonly note: string | null;
  readonly missing: number;
  readonly progress: NonNullable<SourceStatus['progress']> | null;
  /** Whether it answers, as far as this replica has seen. */
  readonly reachable: boolean;
  readonly outage: { readonly since: string; readonly error: string } | null;
  /** How many of its books have a kept file. */
  readonly kept: number;
  readonly keeping: KeepingReport;
}

/** The counts are of files and covers that are to be pinned. */
export interface KeepingReport {
  readonly level: KeepLevel;
  readonly bytes: number;
  readonly wanted: number;
  readonly waiting: number;
  readonly failed: number;
  /** Why the last of those failed. */
  readonly error: string | null;
  /** Why nothing is being fetched. */
  readonly paused: string | null;
}

export interface ReportedParts {
  readonly sources: Sources;
  readonly statuses: readonly SourceStatus[];
  readonly library: Library;
  readonly ready: boolean;
  readonly store: Store;
  readonly keeping: Keeping;
  readonly openLibrary?: GapFillerStatus;
  readonly reloadError?: string;
}

export function statusReport({
  sources,
  statuses,
  library,
  ready,
  store,
  keeping,
  openLibrary,
  reloadError,
}: ReportedParts): StatusReport {
  const { inventory, limit } = keeping.folder;
  const reports = sources.all.map((upstream): SourceReport => {
    const { source, health } = upstream;
    const { slug, name, interval } = source;
    const outage = health?.outage;
    const { books, bytes } = inventory.of(lastingSlugOf(source));
    const { error = null, paused = null, ...counts } = keeping.progressOf(upstream);
    const status = statuses.find((candidate) => candidate.slug === slug);
    return {
      slug,
      name,
      state: status?.state ?? 'pending',
      books: library.countIn(slug),
      lastSuccess: dateOf(status?.lastSuccess),
      nextPoll: dateOf(status?.nextPoll),
      interval,
      duration: status?.duration ?? null,
      error: status?.error ?? null,
      note: status?.note ?? null,
      missing: status?.missing ?? 0,
      progress: status?.progress ?? null,
      reachable: !outage,
      outage: outage
        ? { since: new Date(outage.since).toISOString(), error: outage.error.message }
        : null,
      kept: books.size,
      keeping: { level: levelOf(source), bytes, ...counts, error, paused },
    };
  });
  return {
    version: VERSION,
    ready,
    books: library.size,
    store: { available: store.available },
    disk: { ...inventory.usage, limit },
    sources: reports,
    ...(openLibrary && { openLibrary }),
    ...(reloadError && { reloadError }),
  };
}

function dateOf(time: number | undefined): string | null {
  return time === undefined ? null : new Date(time).toISOString();
}
