import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { untilAborted } from '../../base/abort.js';
import { type Clock, SECOND } from '../../base/clock.js';
import { DERIVED_VERSIONS } from '../../base/derived-versions.js';
import { SingleFlight } from '../../base/single-flight.js';
import type { MadeFiles } from '../disk/made-files.js';

export interface KepubMakerOptions {
  readonly made: MadeFiles;
  readonly clock: Clock;
  readonly signal: AbortSignal;
}

/** With the wait for its turn. */
const LONGEST_CONVERSION = 30 * SECOND;
const FAILURES_KEPT = 100;
/** Its garbage dies young, and V8 would otherwise set 48 MB aside for that. */
const WORKER_HEAP = { maxOldGenerationSizeMb: 192, maxYoungGenerationSizeMb: 6 };

/** Converts one book at a time, in a thread of its own that lives only for that long. */
export class KepubMaker {
  readonly #options: KepubMakerOptions;
  readonly #flights = new SingleFlight<void>();
  readonly #oneAtATime = pLimit(1);
  /** Why these EPUBs can't be converted, so that no reader waits for it to fail again. */
  readonly #failures = new LRUCache<string, Error>({ max: FAILURES_KEPT });

  constructor(options: KepubMakerOptions) {
    this.#options = options;
  }

  /** Takes the key of a kept EPUB, and gives that of its kepub. */
  async from(epubKey: string): Promise<string> {
    const key = `${epubKey}-kepub${DERIVED_VERSIONS.kepubs}`;
    await this.#flights.run(key, async () => {
      if (!(await this.#options.made.find(key))) await this.#make(epubKey, key);
    });
    return key;
  }

  async #make(epubKey: string, key: string): Promise<void> {
    const { made, clock } = this.#options;
    const late = new AbortController();
    const cancel = clock.after(LONGEST_CONVERSION, () => late.abort(new Error('it took too long')));
    const signal = AbortSignal.any([this.#options.signal, late.signal]);
    const turn = this.#oneAtATime(async () => {
      signal.throwIfAborted();
      if (this.#failures.has(key)) throw this.#failures.get(key);
      const epubPath = await made.pathOf(epubKey);
      await made.make(key, (kepubPath) =>
        runWorker({ epubPath, kepubPath }, signal).catch((error: NodeJS.ErrnoException) => {
          // A full disk or a long queue is no fault of the book's.
          if (!error.syscall && !signal.aborted) this.#failures.set(key, error);
          throw error;
        }),
      );
    });
    await untilAborted(turn, signal).finally(cancel);
  }
}

async function runWorker(workerData: object, signal: AbortSignal): Promise<void> {
  const worker = new Worker(createRequire(import.meta.url).resolve('#kepub-worker'), {
    workerData,
    execArgv: [],
    resourceLimits: WORKER_HEAP,
  });
  try {
    const [code] = await once(worker, 'exit', { signal });
    if (code !== 0) throw new Error('it could not be read to its end');
  } finally {
    await worker.terminate();
  }
}
