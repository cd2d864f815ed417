import type { Clock } from '../base/clock.js';

/** A sleep that can be cut short. A ring while nobody sleeps cuts the next sleep short. */
export class Alarm {
  readonly #clock: Clock;
  #rung = false;
  #wake: (() => void) | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  ring(): void {
    this.#rung = true;
    this.#wake?.();
  }

  async sleepUntil(time: number): Promise<void> {
    const delay = time - this.#clock.now();
    if (!this.#rung && delay > 0) {
      let cancel = (): void => undefined;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        cancel = this.#clock.after(delay, resolve);
      });
      cancel();
    }
    this.#rung = false;
  }
}
