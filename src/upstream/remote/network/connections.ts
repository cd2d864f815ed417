import { setMaxListeners } from 'node:events';
import type { Socket } from 'node:net';
import type { Dispatcher } from 'undici';
import { type Clock, SECOND } from '../../../base/clock.js';
import { portOf } from '../../../config/origin.js';
import { UpstreamError } from '../../upstream-error.js';
import type { Dispatch } from '../exchange.js';
import { AddressGuard } from './address-guard.js';
import { withDeadline } from './deadline.js';
import { lenientRequest } from './lenient-request.js';
import { bareHostname, MAX_HEADER_BYTES, type Network } from './network.js';
import { addressedToProxy, dialThrough } from './through-proxy.js';
import { Agent } from './undici-parts.js';

const CONNECT_TIME = 30 * SECOND;

/** One source's sockets. Each is dialled through the address guard. */
export class Connections {
  readonly dispatcher: Dispatcher;
  readonly #agent: Agent;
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
    this.#agent = new Agent({
      // Our own limits apply instead, on the injected clock.
      headersTimeout: 0,
      bodyTimeout: 0,
      maxHeaderSize: MAX_HEADER_BYTES,
      connect: ({ protocol, host }, callback) => {
        this.#dial(new URL(`${protocol}//${host}`)).then(
          (socket) => callback(null, socket),
          (error: Error) => callback(error, null),
        );
      },
    });
    this.dispatcher = network.proxyFor
      ? this.#agent.compose(
          (dispatch) => (options, handler) => dispatch(addressedToProxy(options, network), handler),
        )
      : this.#agent;
  }

  /** For a server whose answers undici can't read. */
  readonly lenient: Dispatch = {
    dispatch: (options, handler) => {
      this.#dial(new URL(String(options.origin)))
        .then((socket) => lenientRequest(socket, addressedToProxy(options, this.network), handler))
        .catch((error: Error) => handler.onResponseError?.(undefined as never, error));
      return true;
    },
  };

  isPrivate(): Promise<boolean> {
    return this.#guard.isPrivate();
  }

  /** Whether the error came from a kept-alive socket, which a server may close at any moment. */
  wentStale(error: Error): boolean {
    return this.#errorsOfUsedSockets.has(error) && !this.#closing.signal.aborted;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#agent.destroy();
    for (const socket of this.#sockets) socket.destroy();
  }

  async #dial(url: URL): Promise<Socket> {
    const late = (): Error =>
      new UpstreamError('timeout', 'no connection came about within 30 seconds', {
        advice: 'Check that the server is running and that no firewall is in the way.',
      });
    const deadline = { clock: this.clock, delay: CONNECT_TIME, signal: this.#closing.signal, late };
    const socket = await withDeadline(deadline, async (signal) => {
      const proxy = this.network.proxyFor?.(url);
      if (proxy) {
        await this.#guard.checkForProxy(url);
        return dialThrough(proxy, url, this.network, signal);
      }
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
