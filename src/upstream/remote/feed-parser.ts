import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { onAbort, untilAborted } from '../../base/abort.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry, Feed } from '../../opds/model.js';
import type { RawDocument } from '../../opds/parse/parse-document.js';
import { ParseError, tooComplex } from '../../opds/parse/parse-error.js';
import { readFeed } from '../profiles/read-feed.js';
import type { ParseReply } from './parse-worker.js';

/** A crawl's pages use the other core, and leave this thread to readers and to indexing. */
const LARGEST_INLINE_BYTES = { reader: 512 * 1024, crawl: 64 * 1024 };
const COPY_STEP_BYTES = 256 * 1024;
/** Little outlives a page, so V8's usual 48 MB for new objects would hold only garbage. */
const WORKER_HEAP = { maxOldGenerationSizeMb: 448, maxYoungGenerationSizeMb: 12 };

/** Long enough to serve a crawl's next large page without starting anew. */
const IDLE_MS = 3000;

/** The next document waits inside the worker, which would else idle while this thread is busy. */
const HANDED_OVER = 3;
/** A document that takes longer than starting a new worker does is not finished for nobody. */
const LONG_JOB_BYTES = 512 * 1024;

interface Job {
  readonly raw: RawDocument;
  readonly resolve: (reply: ParseReply) => void;
  readonly reject: (error: unknown) => void;
}

/** Parses small documents at once, and large ones in a worker thread, one after another. */
export class FeedParser {
  readonly #slots = pLimit(HANDED_OVER);
  readonly #closing = new AbortController();
  /** In the order in which the worker answers. */
  readonly #jobs: Job[] = [];
  #worker: Worker | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  async parse(raw: RawDocument, signal?: AbortSignal, background = false): Promise<Feed> {
    signal?.throwIfAborted();
    const largestInline = LARGEST_INLINE_BYTES[background ? 'crawl' : 'reader'];
    if (raw.bytes.length <= largestInline) return readFeed(raw);
    const stop = AbortSignal.any([this.#closing.signal, ...(signal ? [signal] : [])]);
    const turn = this.#slots(() => this.#askWorker(raw, stop));
    const reply = await untilAborted(turn, stop);
    if ('head' in reply) return { ...reply.head, entries: await unpack(reply.batches, stop) };
    throw new ParseError(reply.failure.kind, reply.failure.message, reply.failure.advertised);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    for (const { reject } of this.#jobs.splice(0)) reject(this.#closing.signal.reason);
    await this.#stopWorker();
  }

  async #askWorker(raw: RawDocument, signal: AbortSignal): Promise<ParseReply> {
    const bytes = await copyOf(raw.bytes);
    signal.throwIfAborted();
    let stopListening = (): void => undefined;
    return new Promise<ParseReply>((resolve, reject) => {
      const job = { raw, resolve, reject };
      this.#post(job, bytes);
      if (raw.bytes.length < LONG_JOB_BYTES) return;
      stopListening = onAbort(signal, () => this.#drop(job, signal.reason));
    }).finally(() => stopListening());
  }

  #post(job: Job, bytes: Uint8Array<ArrayBuffer>): void {
    clearTimeout(this.#idleTimer);
    this.#worker ??= this.#startWorker();
    this.#worker.ref();
    this.#jobs.push(job);
    const { url, contentType } = job.raw;
    this.#worker.postMessage({ bytes, url, contentType }, [bytes.buffer]);
  }

  #answer(reply: ParseReply): void {
    this.#jobs.shift()?.resolve(reply);
    if (this.#jobs.length > 0) return;
    this.#worker?.unref();
    this.#idleTimer = setTimeout(() => this.#stopWorker(), IDLE_MS).unref();
  }

  /** Ends the worker, and gives the other jobs to a new one. */
  #drop(job: Job | undefined, reason: unknown): void {
    if (job && !this.#jobs.includes(job)) return;
    job?.reject(reason);
    void this.#stopWorker();
    const others = this.#jobs.splice(0).filter((other) => other !== job);
    if (this.#closing.signal.aborted) return;
    for (const other of others) this.#post(other, new Uint8Array(other.raw.bytes));
  }

  #startWorker(): Worker {
    const worker = new Worker(createRequire(import.meta.url).resolve('#parse-worker'), {
      // The parent's flags, such as a loader or `--input-type`, don't suit the built file.
      execArgv: [],
      resourceLimits: WORKER_HEAP,
    });
    // One that has been replaced may still be heard from.
    return worker
      .on('message', (reply: ParseReply) => worker === this.#worker && this.#answer(reply))
      .on('error', (error: NodeJS.ErrnoException) => {
        const reason = error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? tooComplex() : error;
        if (worker === this.#worker) this.#drop(this.#jobs[0], reason);
      });
  }

  async #stopWorker(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    clearTimeout(this.#idleTimer);
    await worker?.terminate();
  }
}

/** The caller still owns its bytes, and a transfer would empty them. */
async function copyOf(bytes: Uint8Array): Promise<Uint8Array<ArrayBuffer>> {
  const copy = new Uint8Array(bytes.length);
  const slice = new TimeSlice();
  for (let at = 0; at < bytes.length; at += COPY_STEP_BYTES) {
    if (slice.spent) await slice.pause();
    copy.set(bytes.subarray(at, at + COPY_STEP_BYTES), at);
  }
  return copy;
}

async function unpack(batches: readonly Uint8Array[], signal: AbortSignal): Promise<Entry[]> {
  const decoder = new TextDecoder();
  const slice = new TimeSlice();
  const entries: Entry[] = [];
  for (const batch of batches) {
    if (slice.spent) await slice.pause();
    signal.throwIfAborted();
    for (const entry of JSON.parse(decoder.decode(batch))) entries.push(entry);
  }
  return entries;
}
