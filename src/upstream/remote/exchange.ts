import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { onAbort } from '../../base/abort.js';
import type { Clock } from '../../base/clock.js';
import type { UpstreamStream } from '../upstream.js';
import { cutShort, silence } from './faults.js';

export interface Request {
  readonly url: URL;
  readonly method: 'GET' | 'HEAD';
  readonly headers: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
  /** How long the server may say nothing while we are ready to hear it. */
  readonly maxSilence: number;
}

export type Dispatch = Pick<Dispatcher, 'dispatch'>;

export type Send = (request: Request) => Promise<UpstreamStream>;

/** Pausing undici's parser is costly, so a download should seldom do it. */
const HIGH_WATER_MARK = 1024 * 1024;

const LIST_HEADERS = new Set(['cache-control', 'content-encoding', 'www-authenticate']);

/** One request and its answer. Before the headers, it rejects with the network's own error. */
export function exchange(
  dispatcher: Dispatch,
  clock: Clock,
  request: Request,
): Promise<UpstreamStream> {
  return new Promise((resolve, reject) => {
    const { url, method, headers, signal } = request;
    signal.throwIfAborted();
    dispatcher.dispatch(
      { origin: url.origin, path: url.pathname + url.search, method, headers },
      new Exchange(request, clock, resolve, reject),
    );
  });
}

/** Frees the connection of an answer that nobody will read. */
export function discard(response: UpstreamStream): void {
  response.body.destroy();
}

class Exchange implements Dispatcher.DispatchHandler {
  #controller: Dispatcher.DispatchController | undefined;
  #body: Readable | undefined;
  #failure: Error | undefined;
  #complete = false;
  #lastHeard: number;
  #stopWatching: () => void;
  readonly #stopListening: () => void;

  constructor(
    private readonly request: Request,
    private readonly clock: Clock,
    private readonly resolve: (response: UpstreamStream) => void,
    private readonly reject: (error: Error) => void,
  ) {
    this.#lastHeard = clock.now();
    this.#stopWatching = clock.after(request.maxSilence, () => this.#watch());
    this.#stopListening = onAbort(request.signal, () => this.#fail(request.signal.reason));
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    if (this.#failure) controller.abort(this.#failure);
  }

  onResponseStart(_: unknown, status: number, headers: IncomingHttpHeaders): void {
    if (status < 200) return;
    this.#lastHeard = this.clock.now();
    this.#body = new Readable({
      highWaterMark: HIGH_WATER_MARK,
      read: () => this.#resume(),
      destroy: (error, done) => {
        this.#fail(error ?? new Error('The body was left unread'));
        done(error);
      },
    });
    // It can fail before its reader listens, which would end the process.
    this.#body.on('error', () => {});
    this.resolve({ status, headers: singleValued(headers), body: this.#body });
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    this.#lastHeard = this.clock.now();
    if (chunk.length > 0 && this.#body?.push(chunk) === false) controller.pause();
  }

  onResponseEnd(): void {
    this.#complete = true;
    this.#release();
    this.#body?.push(null);
  }

  onResponseError(_: unknown, error: Error): void {
    this.#controller = undefined;
    this.#fail(this.#body ? cutShort() : error);
  }

  #resume(): void {
    if (!this.#controller?.paused) return;
    this.#lastHeard = this.clock.now();
    this.#controller.resume();
  }

  /** One timer that looks back, because resetting a timer for every chunk is slow. */
  #watch(): void {
    const quietFor = this.#controller?.paused ? 0 : this.clock.now() - this.#lastHeard;
    const left = this.request.maxSilence - quietFor;
    if (left > 0) this.#stopWatching = this.clock.after(left, () => this.#watch());
    else this.#fail(silence(this.request.maxSilence));
  }

  #fail(error: Error): void {
    if (this.#failure || this.#complete) return;
    this.#failure = error;
    this.#release();
    this.reject(error);
    this.#body?.destroy(error);
    this.#controller?.abort(error);
  }

  #release(): void {
    this.#stopWatching();
    this.#stopListening();
  }
}

function singleValued(headers: IncomingHttpHeaders): UpstreamStream['headers'] {
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => {
      if (!Array.isArray(value)) return [name, value];
      if (name === 'set-cookie') return [name, value.join('\n')];
      return [name, LIST_HEADERS.has(name) ? value.join(', ') : value[0]];
    }),
  );
}
