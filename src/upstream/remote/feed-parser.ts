import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { untilAborted } from '../../base/abort.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry, Feed } from '../../opds/model.js';
import type { RawDocument } from '../../opds/parse/parse-document.js';
import { ParseError, tooComplex } from '../../opds/parse/parse-error.js';
import { readFeed } from '../profiles/read-feed.js';
import type { ParseReply } from './parse-worker.js';

/** A crawl's pages use the other core, and leave this thread to readers and to indexing. */
const LARGEST_INLINE_BYTES = { reader: 512 * 1024, crawl: 64 * 1024 };
const COPY_STEP_BYTES = 256 * 1024;
const WORKER_HEAP_MB = 448;

/** Long enough to serve a crawl's next large page without starting anew. */
const IDLE_MS = 3000;

/** Parses small documents at once, and large ones in a worker thread, one after another. */
export class FeedParser {
  readonly #oneAtATime = pLimit(1);
  readonly #closing = new AbortController();
  #worker: Worker | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  async parse(raw: RawDocument, signal?: AbortSignal, background = false): Promise<Feed> {
    signal?.throwIfAborted();
    const largestInline = LARGEST_INLINE_BYTES[background ? 'crawl' : 'reader'];
    if (raw.bytes.length <= largestInline) return readFeed(raw);
    const stop = AbortSignal.any([this.#closing.signal, ...(signal ? [signal] : [])]);
    const turn = this.#oneAtATime(() => this.#askWorker(raw, stop));
    const reply = await untilAborted(turn, stop);
    if ('head' in reply) return { ...reply.head, entries: await unpack(reply.batches, stop) };
    throw new ParseError(reply.failure.kind, reply.failure.message, reply.failure.advertised);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#stopWorker();
  }

  async #askWorker(raw: RawDocument, signal: AbortSignal): Promise<ParseReply> {
    const bytes = await copyOf(raw.bytes);
    signal.throwIfAborted();
    clearTimeout(this.#idleTimer);
    this.#worker ??= startWorker();
    const worker = this.#worker;
    worker.ref();
    worker.postMessage({ bytes, url: raw.url, contentType: raw.contentType }, [bytes.buffer]);
    try {
      const [reply] = await once(worker, 'message', { signal });
      worker.unref();
      this.#idleTimer = setTimeout(() => this.#stopWorker(), IDLE_MS).unref();
      return reply;
    } catch (error) {
      await this.#stopWorker();
      const { code } = error as NodeJS.ErrnoException;
      throw code === 'ERR_WORKER_OUT_OF_MEMORY' ? tooComplex() : error;
    }
  }

  async #stopWorker(): Promise<void> {
    const worker = this.#worker;
    this.#worker = undefined;
    clearTimeout(this.#idleTimer);
    await worker?.terminate();
  }
}

function startWorker(): Worker {
  const worker = new Worker(createRequire(import.meta.url).resolve('#parse-worker'), {
    // The parent's flags, such as a loader or `--input-type`, don't suit the built file.
    execArgv: [],
    resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
  });
  // A worker can still fail after its caller has left, and an unheard error ends the process.
  return worker.on('error', () => {});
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
