import type { Clock } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import type { UpstreamStream } from '../upstream.js';
import { exchange, type Request } from './exchange.js';
import { networkFault } from './faults.js';
import type { Connections } from './network/connections.js';

/** A restarted server leaves every socket of the pool stale. */
const MAX_STALE_SOCKETS = 5;
/** undici reports the second if a Content-Length came before the header that it can't read. */
const UNREADABLE_HEADERS = new Set(['HTTPParserError', 'ResponseContentLengthMismatchError']);

/** Gets one request answered, over stale sockets and in spite of a server's faulty headers. */
export class Transport {
  /** The last whose answer only the lenient parser could read. */
  #sloppyOrigin: string | undefined;

  constructor(
    private readonly source: Source,
    private readonly clock: Clock,
    private readonly connections: Connections,
  ) {}

  async send(request: Request): Promise<UpstreamStream> {
    try {
      const isSloppy = request.url.origin === this.#sloppyOrigin;
      return await (isSloppy ? this.#leniently(request) : this.#strictly(request));
    } catch (error) {
      request.signal.throwIfAborted();
      throw networkFault(error as Error, this.source);
    }
  }

  async #strictly(request: Request): Promise<UpstreamStream> {
    for (let stale = 0; ; stale++) {
      try {
        return await exchange(this.connections.dispatcher, this.clock, request);
      } catch (error) {
        request.signal.throwIfAborted();
        if (UNREADABLE_HEADERS.has((error as Error).name)) return this.#leniently(request);
        if (stale === MAX_STALE_SOCKETS || !this.connections.wentStale(error as Error)) throw error;
      }
    }
  }

  async #leniently(request: Request): Promise<UpstreamStream> {
    const response = await exchange(this.connections.lenient, this.clock, request);
    this.#sloppyOrigin = request.url.origin;
    return response;
  }
}
