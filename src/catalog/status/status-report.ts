import type { Library } from '../../aggregate/library/library.js';
import { VERSION } from '../../base/version.js';
import type { GapFillerStatus } from '../../enrich/gap-filler.js';
import type { SourceStatus } from '../../poller/source-status.js';
import type { Store } from '../../store/store.js';
import type { Sources } from '../../upstream/sources.js';

/** The body of `/api/status`. Durations are in milliseconds. */
export interface StatusReport {
  readonly version: string;
  readonly ready: boolean;
  readonly books: number;
  readonly store: { readonly available: boolean };
  readonly sources: readonly SourceReport[];
  /** Only if it is enabled. */
  readonly openLibrary?: GapFillerStatus;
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
}

export interface ReportedParts {
  readonly sources: Sources;
  readonly statuses: readonly SourceStatus[];
  readonly library: Library;
  readonly ready: boolean;
  readonly store: Store;
  readonly openLibrary?: GapFillerStatus;
}

export function statusReport({
  sources,
  statuses,
  library,
  ready,
  store,
  openLibrary,
}: ReportedParts): StatusReport {
  const reports = sources.all.map(({ source: { slug, name, interval } }): SourceReport => {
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
    };
  });
  return {
    version: VERSION,
    ready,
    books: library.size,
    store: { available: store.available },
    sources: reports,
    ...(openLibrary && { openLibrary }),
  };
}

function dateOf(time: number | undefined): string | null {
  return time === undefined ? null : new Date(time).toISOString();
}
