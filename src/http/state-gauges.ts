import { SECOND } from '../base/clock.js';
import type { SourceReport, StatusReport } from '../catalog/status/status-report.js';
import { addGauge } from '../metrics/gauges.js';
import type { Metrics } from '../metrics/metrics.js';

/** Read at each scrape, so a source that a reload removed leaves no series behind. */
export function addStateGauges({ registry }: Metrics, report: () => StatusReport): void {
  const overall = (name: string, help: string, read: (status: StatusReport) => number): void =>
    addGauge(registry, { name, help }, () => [[{}, read(report())]]);
  const perSource = (name: string, help: string, read: (source: SourceReport) => number): void =>
    addGauge(registry, { name, help, labelNames: ['source'] }, () =>
      report().sources.map((source) => [{ source: source.slug }, read(source)]),
    );

  overall('library_books', 'Books in the merged library.', ({ books }) => books);
  overall('store_up', 'Whether the database can be reached.', ({ store }) =>
    Number(store.available),
  );
  overall('keep_cached_bytes', 'Kept files that may be evicted.', ({ disk }) => disk.cached);
  overall('keep_pinned_bytes', 'Kept files that are never evicted.', ({ disk }) => disk.pinned);
  overall('keep_limit_bytes', 'The limit of those that may be evicted.', ({ disk }) => disk.limit);
  perSource('source_reachable', 'Whether a source answers.', ({ reachable }) => Number(reachable));
  perSource('source_kept_books', 'Books that have a kept file.', ({ kept }) => kept);
  perSource(
    'source_kept_bytes',
    "A source's kept files and covers.",
    ({ keeping }) => keeping.bytes,
  );
  perSource(
    'source_keep_backlog',
    'Files and covers that are yet to be fetched ahead.',
    ({ keeping }) => keeping.waiting + keeping.failed,
  );
  perSource('source_keep_paused', 'Whether fetching ahead is held up.', ({ keeping }) =>
    Number(keeping.paused !== null),
  );
  perSource('source_books', 'Books that a source adds to the library.', ({ books }) => books);
  perSource('source_up', 'Whether the last crawl went without error.', ({ error }) =>
    Number(!error),
  );
  perSource(
    'source_poll_interval_seconds',
    'Time between two crawls.',
    ({ interval }) => interval / SECOND,
  );
  perSource(
    'crawl_duration_seconds',
    'Time that the last crawl took.',
    ({ duration }) => (duration ?? 0) / SECOND,
  );
  perSource(
    'source_last_success_timestamp_seconds',
    'When the last good crawl ended, or 0 if none has.',
    ({ lastSuccess }) => (lastSuccess ? Date.parse(lastSuccess) / SECOND : 0),
  );
}
