import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Clock, MINUTE, SECOND, within } from '../base/clock.js';
import { StartError } from '../base/start-error.js';
import type { ServerConfig } from '../config/config.js';

export interface Listener {
  readonly address: AddressInfo;
  /** Lets the requests under way finish, for a while. */
  drain(): Promise<void>;
}

/** Docker kills a container 10 seconds after asking it to stop. */
const DRAIN_TIME = 8 * SECOND;
const WRITE_BUFFER = 2 ** 20;

const CAUSES: Readonly<Record<string, string>> = {
  EADDRINUSE: 'another program is using it',
  EACCES: 'this user may not use it',
  EADDRNOTAVAIL: 'this machine has no such address',
};

export async function listen(
  { host, port }: ServerConfig,
  handler: RequestListener,
  clock: Clock,
): Promise<Listener> {
  let draining = false;
  const server = createServer({ highWaterMark: WRITE_BUFFER }, (request, response) => {
    response.on('close', closeIdleIfDraining);
    handler(request, response);
  });
  const closeIdleIfDraining = (): void => {
    if (draining) server.closeIdleConnections();
  };
  // Longer than a reverse proxy's, which would otherwise reuse a connection as we close it.
  server.keepAliveTimeout = MINUTE + 5 * SECOND;
  try {
    await once(server.listen({ host, port }), 'listening');
  } catch (error) {
    const { code = 'unknown cause' } = error as NodeJS.ErrnoException;
    const cause = CAUSES[code] ?? code;
    throw new StartError(`Cannot listen on ${host ?? ''}:${port}: ${cause}. Change server.addr.`);
  }

  return {
    address: server.address() as AddressInfo,
    async drain() {
      draining = true;
      await within(clock, DRAIN_TIME, new Promise((resolve) => server.close(resolve)));
      server.closeAllConnections();
    },
  };
}
