/** Runs the library's builds, and other work on its parts, one at a time. */
export class BuildQueue {
  readonly #build: () => Promise<void>;
  readonly #signal: AbortSignal;
  /** The build that hasn't started yet. Callers share it, as it takes the newest of everything. */
  #waiting?: Promise<void>;
  #idle: Promise<unknown> = Promise.resolve();

  constructor(build: () => Promise<void>, signal: AbortSignal) {
    this.#build = build;
    this.#signal = signal;
  }

  get idle(): Promise<unknown> {
    return this.#idle;
  }

  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#idle.then(work);
    this.#idle = Promise.allSettled([done]);
    return done;
  }

  /** Resolves after a build that starts later than this call, or when the signal has stopped it. */
  build(): Promise<void> {
    if (this.#waiting) return this.#waiting;
    const build = this.inTurn(() => {
      this.#waiting = undefined;
      return this.#build();
    });
    this.#waiting = build.catch((error: unknown) => {
      if (this.#signal.aborted) return undefined;
      // A newer crawl may have swept away pages that this build still needed.
      if (this.#waiting) return this.#waiting;
      throw error;
    });
    return this.#waiting;
  }
}
