import { Counter, collectDefaultMetrics, Histogram, Registry } from 'prom-client';
import type { UpstreamFault } from '../upstream/upstream-error.js';

export type CacheName = 'responses' | 'upstream' | 'covers';
export type ProxiedKind = 'file' | 'cover' | 'stream' | 'seed';

/** Every label comes from a fixed list or from the config, never from a request. */
export interface Metrics {
  readonly registry: Registry;
  request(route: string, method: string, status: number, seconds: number): void;
  upstreamRequest(source: string, outcome: 'ok' | 'not-modified' | UpstreamFault): void;
  /** For a request that has been counted as answered, but whose body was wrong or broke off. */
  upstreamFailure(source: string, fault: UpstreamFault): void;
  cacheLookup(cache: CacheName, hit: boolean): void;
  proxied(source: string, kind: ProxiedKind, bytes: number): void;
}

const METHODS: ReadonlySet<string> = new Set(['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE']);

export function createMetrics(): Metrics {
  const registry = new Registry();
  const counter = <L extends string>(name: string, help: string, ...labelNames: L[]): Counter<L> =>
    new Counter({ name: `opds_${name}_total`, help, labelNames, registers: [registry] });

  const requests = counter('http_requests', 'Requests answered.', 'route', 'method', 'status');
  const upstreamRequests = counter('upstream_requests', 'Requests sent to a source.', 'source');
  const upstreamErrors = counter(
    'upstream_errors',
    'Requests to a source that failed.',
    'source',
    'fault',
  );
  const hits = counter('cache_hits', 'Lookups that a cache could answer.', 'cache');
  const misses = counter('cache_misses', 'Lookups that a cache could not answer.', 'cache');
  const bytesProxied = counter('proxied_bytes', 'Bytes passed on to readers.', 'source', 'kind');
  const latency = new Histogram({
    name: 'opds_http_request_duration_seconds',
    help: 'Time until a response was sent.',
    labelNames: ['route'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.25, 1, 3, 8, 30],
    registers: [registry],
  });
  collectProcessMetrics(registry);

  return {
    registry,
    request(route, method, status, seconds) {
      requests.inc({ route, method: METHODS.has(method) ? method : 'other', status });
      latency.observe({ route }, seconds);
    },
    upstreamRequest(source, outcome) {
      upstreamRequests.inc({ source });
      if (outcome !== 'ok' && outcome !== 'not-modified')
        upstreamErrors.inc({ source, fault: outcome });
    },
    upstreamFailure: (source, fault) => upstreamErrors.inc({ source, fault }),
    cacheLookup: (cache, hit) => (hit ? hits : misses).inc({ cache }),
    proxied: (source, kind, bytes) => bytesProxied.inc({ source, kind }, bytes),
  };
}

function collectProcessMetrics(registry: Registry): void {
  collectDefaultMetrics({ register: registry, prefix: 'opds_' });
  // These gauges are named like counters, which Prometheus's own checks refuse.
  for (const kind of ['handles', 'requests', 'resources']) {
    registry.removeSingleMetric(`opds_nodejs_active_${kind}_total`);
  }
}
