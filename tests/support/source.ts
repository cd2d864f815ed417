import { HOUR, MINUTE } from '../../src/base/clock.js';

export function source(url, overrides = {}) {
  return {
    name: 'Home',
    slug: 'home',
    configKey: 'feeds[0]',
    url: new URL(url).href,
    headers: {},
    pollDepth: 'auto',
    pageSize: 60,
    maxPaginate: 0,
    interval: 6 * HOUR,
    checkNew: MINUTE,
    maxBooks: 1_000_000,
    keep: 'used',
    ...overrides,
  };
}
