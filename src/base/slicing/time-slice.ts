import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 8;

/** Lets a long loop share the thread with requests: `if (slice.spent) await slice.pause()`. */
export class TimeSlice {
  #end = performance.now() + SLICE_MS;

  get spent(): boolean {
    return performance.now() > this.#end;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.#end = performance.now() + SLICE_MS;
  }
}
