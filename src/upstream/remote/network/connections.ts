import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import { Agent, type Dispatcher } from 'undici';
import { type Clock, SECOND } from '../../../base/clock.js';
import { portOf } from '../../../config/origin.js';
import { UpstreamError } from '../../upstream-error.js';
import { AddressGuard } from './address-guard.js';
import { withDeadline } from './deadline.js';
import { bareHostname, type Network } from './network.js';

const CONNECT_TIME = 30 * SECOND;

/** One source's sockets. Each is dialled through the address guard. */
export class Connections {
  readonly dispatcher: Dispatcher;
  readonly #guard: AddressGuard;
  readonly #sockets = new Set<Socket>();
  readonly #errorsOfUsedSockets = new WeakSet<Error>();
  readonly #closing = new AbortController();

  constructor(
    home: URL,
    private readonly network: Network,
    private readonly clock: Clock,
  ) {
    this.#guard = new AddressGuard(home, network);
    setMaxListeners(0, this.#closing.signal);
    this.dispatcher = new Agent({
      // Our own limits apply instead, on the injected clock.
      headersTimeout: 0,
      bodyTimeout: 0,
      maxHeaderSize: 64 * 1024,
      connect: ({ protocol, host }, callback) => {
        this.#dial(new URL(`${protocol}//${host}`)).then(
          (socket) => callback(null, socket),
          (error: Error) => callback(error, null),
        );
      },
    });
  }

  /** Whether the error came from a kept-alive socket, which a server may close at any moment. */
  wentStale(error: Error): boolean {
    return this.#errorsOfUsedSockets.has(error) && !this.#closing.signal.aborted;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.dispatcher.destroy();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #dial(url: URL): Promise<Socket> {
    const late = (): Error =>
      new UpstreamError('timeout', 'no connection came about within 30 seconds', {
        advice: 'Check that the server is running and that no firewall is in the way.',
      });
    const deadline = { clock: this.clock, delay: CONNECT_TIME, signal: this.#closing.signal, late };
    const socket = await withDeadline(deadline, async (signal) => {
      const addresses = await this.#guard.permitted(url);
      signal.throwIfAborted();
      const secure = url.protocol === 'https:';
      const target = { hostname: bareHostname(url), addresses, port: portOf(url), secure };
      return this.network.connect(target, signal);
    });
    this.#sockets.add(socket);
    return socket
      .on('close', () => this.#sockets.delete(socket))
      .on('error', (error) => {
        if (socket.bytesRead > 0) this.#errorsOfUsedSockets.add(error);
      });
  }
}
