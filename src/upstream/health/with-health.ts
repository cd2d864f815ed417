import { opendir } from 'node:fs/promises';
import { type Clock, MINUTE, SECOND } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import { SingleFlight } from '../../base/single-flight.js';
import type { Outage, Upstream } from '../upstream.js';
import { isOutage, UpstreamError } from '../upstream-error.js';
import { HealthMonitor } from './health-monitor.js';

export interface HealthOptions {
  readonly clock: Clock;
  readonly logger: Logger;
  /** The source was down, and answers again. */
  onReturn(slug: string): void;
}

const LONGEST_PAUSE = { private: 15 * SECOND, public: 5 * MINUTE };

/** A dead network share holds a thread for each call, so there is one at a time. */
const folderProbes = new SingleFlight<void>();

/** The same source, with every request counted towards its health. Crawls are never refused. */
export function withHealth(upstream: Upstream, options: HealthOptions): Upstream {
  const { clock, logger, onReturn } = options;
  const { name, slug, url, path } = upstream.source;
  let reach: keyof typeof LONGEST_PAUSE = 'private';
  const onChange = (outage: Outage | undefined): void => {
    if (!outage) {
      logger.info(`${name} answers again.`);
      onReturn(slug);
      return;
    }
    logger.warn(`${name} is down: ${outage.error.reason}.`);
    upstream.isPrivate?.().then(
      (isPrivate) => (reach = isPrivate ? 'private' : 'public'),
      () => {},
    );
  };
  const health = new HealthMonitor({
    ...{ clock, onChange },
    longestPause: () => LONGEST_PAUSE[reach],
    async probe(signal) {
      if (path) await folderProbes.run(path, () => probeFolder(path));
      else (await upstream.open(url, { method: 'GET', signal })).body.destroy();
    },
  });
  // A folder that takes long is being scanned.
  const observed = <T>(request: () => Promise<T>): Promise<T> =>
    health.observe(request, { mayBeSlow: !!path });

  return {
    ...upstream,
    health,
    feed(url, request) {
      const ask = () => observed(() => upstream.feed(url, request));
      // One that has begun isn't given up, since its answer fills the cache however late it is.
      return request.background || !health.outage?.isSilent ? ask() : health.forReader(ask);
    },
    searchDescription: (url, signal) =>
      health.forReader(() => observed(() => upstream.searchDescription(url, signal))),
    async open(url, request) {
      const answer = await health.forReader(
        () => observed(() => upstream.open(url, request)),
        (late) => late.body.destroy(),
      );
      answer.body.once('error', (error) => isOutage(error) && health.check());
      return answer;
    },
    close() {
      health.close();
      return upstream.close();
    },
  };
}

/** A share that has dropped leaves its mount point empty. */
async function probeFolder(path: string): Promise<void> {
  const folder = await opendir(path).catch(() => undefined);
  const first = await folder?.read().catch(() => undefined);
  await folder?.close();
  if (!first) throw new UpstreamError('unreachable', 'the folder is missing or empty');
}
