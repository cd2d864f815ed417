import type pg from 'pg';
import { SECOND } from '../../base/clock.js';

/** Short enough to answer 503 before a reader gives up. */
const CONNECT_TIMEOUT = 4 * SECOND;
const QUERY_TIMEOUT = 60 * SECOND;

export function clientSettings(url: string): pg.ClientConfig {
  return {
    connectionString: url,
    fallback_application_name: 'opds-aggregator',
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    query_timeout: QUERY_TIMEOUT,
    keepAlive: true,
  };
}
