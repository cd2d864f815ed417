import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import pLimit from 'p-limit';
import { LATE, SECOND, systemClock, within } from '../../../base/clock.js';
import { FlawError } from '../flaw.js';
import { LONGEST_READ, tooMuchMemory, tooSlow } from '../limits.js';
import type { JobReply, JobRequest } from './folder-worker.js';
import type { JobInput, JobName, JobResult } from './jobs.js';

/** One scans, and the others serve readers. */
const MOST_WORKERS = 3;
const HEAP = { maxOldGenerationSizeMb: 448, maxYoungGenerationSizeMb: 8 };
/** Ending a worker is the only way to get back what PDFium and UnRAR have taken. */
const IDLE = 10 * SECOND;

/** Threads for all that reads the disk, which can be stopped when a file takes too long. */
export class Workers {
  readonly #limit = pLimit(MOST_WORKERS);
  readonly #closing: AbortSignal;
  /** The workers without a job, each with the timer that will end it. */
  readonly #idle = new Map<Worker, NodeJS.Timeout>();
  /** The workers that have opened a file, and so may hold a library's memory. */
  readonly #used = new WeakSet<Worker>();

  constructor(closing: AbortSignal) {
    this.#closing = closing;
    closing.addEventListener('abort', () => {
      for (const worker of this.#idle.keys()) this.#end(worker);
    });
  }

  /** A file's failures are `FlawError`s. */
  run<Name extends JobName>(
    name: Name,
    input: JobInput<Name>,
    patience = LONGEST_READ,
  ): Promise<JobResult<Name>> {
    return this.#limit(async () => {
      const reply = await this.#ask({ name, input }, patience);
      if ('flaw' in reply) throw new FlawError(reply.flaw.kind, reply.flaw.reason);
      return reply.result as JobResult<Name>;
    });
  }

  async #ask(request: JobRequest, patience: number): Promise<JobReply> {
    const signal = this.#closing;
    signal.throwIfAborted();
    const worker = this.#take();
    if (request.name !== 'walk') this.#used.add(worker);
    try {
      worker.postMessage(request);
      const answer = await within(systemClock, patience, once(worker, 'message', { signal }));
      if (answer === LATE) throw tooSlow();
      const reply: JobReply = answer[0];
      if (signal.aborted || ('spent' in reply && reply.spent)) this.#end(worker);
      else this.#rest(worker);
      return reply;
    } catch (error) {
      this.#end(worker);
      const { code } = error as NodeJS.ErrnoException;
      throw code === 'ERR_WORKER_OUT_OF_MEMORY' ? tooMuchMemory() : error;
    }
  }

  /** Takes the idle worker that was used last, so that the others stay idle and end. */
  #take(): Worker {
    const worker = [...this.#idle.keys()].at(-1) ?? startWorker();
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    worker.ref();
    return worker;
  }

  #rest(worker: Worker): void {
    worker.unref();
    this.#idle.set(worker, setTimeout(() => this.#retire(worker), IDLE).unref());
  }

  /** One unused worker stays, as a start takes much of the second that a reader waits for a scan. */
  #retire(worker: Worker): void {
    if (this.#idle.size === 1 && !this.#used.has(worker)) return;
    this.#end(worker);
    if (this.#idle.size === 0) this.#rest(startWorker());
  }

  /** Not awaited: a thread that waits for a dead network disk ends only when that wait does. */
  #end(worker: Worker): void {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    worker.terminate().catch(() => {});
    // So that nothing goes on waiting for its answer.
    worker.emit('message');
  }
}

function startWorker(): Worker {
  const worker = new Worker(createRequire(import.meta.url).resolve('#folder-worker'), {
    // The parent's flags, such as a loader, don't suit the built file.
    execArgv: [],
    resourceLimits: HEAP,
  });
  // A worker can still fail after its caller has left, and an unheard error ends the process.
  return worker.on('error', () => {});
}
