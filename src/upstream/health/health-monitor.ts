import { type Clock, MINUTE, SECOND, within } from '../../base/clock.js';
import type { Health, Outage } from '../upstream.js';
import { isOutage, UpstreamError } from '../upstream-error.js';

export interface HealthParts {
  readonly clock: Clock;
  /** Asks for the source's root. Any answer but a gateway's error shows that it is up. */
  probe(signal: AbortSignal): Promise<void>;
  /** The longest pause between two probes of a source that is down. */
  longestPause(): number;
  onChange(outage: Outage | undefined): void;
}

/** A request that waits so long sets off a probe. With the next, that is within a reader's 8 s. */
const SUSPICIOUS_WAIT = 2 * SECOND;
const PROBE_PATIENCE = 5 * SECOND;
/** An outage's first probe stays open for so long, in case the source is only very slow. */
const LONGEST_PROBE = MINUTE;
const FIRST_PAUSE = 2 * SECOND;
const QUICK = SECOND / 2;

/**
 * Follows the requests to one source. One that fails or waits proves nothing, as a single file may
 * be slow or on another host, so it sets off a probe of the root, and that decides.
 */
export class HealthMonitor implements Health {
  readonly #parts: HealthParts;
  readonly #probes = new Set<AbortController>();
  readonly #waitingReaders = new Set<(error: UpstreamError) => void>();
  #outage: Outage | undefined;
  #lastAnswer = Number.NEGATIVE_INFINITY;
  /** Of the last answer. A slow source is given twice as long before it is doubted. */
  #latency = 0;
  #lastProbe = Number.NEGATIVE_INFINITY;
  #checking: Promise<void> | undefined;
  #cancelRetry = (): void => {};
  #closed = false;

  constructor(parts: HealthParts) {
    this.#parts = parts;
  }

  get outage(): Outage | undefined {
    return this.#outage;
  }

  /** Counts a request towards the source's health. */
  async observe<T>(request: () => Promise<T>, { mayBeSlow = false } = {}): Promise<T> {
    const { clock } = this.#parts;
    const start = clock.now();
    let cancel = (): void => {};
    const watch = (delay: number): void => {
      cancel = clock.after(delay, () => {
        if (clock.now() - this.#lastAnswer >= SUSPICIOUS_WAIT) void this.check();
        watch(2 * delay);
      });
    };
    if (!mayBeSlow) watch(Math.max(SUSPICIOUS_WAIT, 2 * this.#latency));
    try {
      const answer = await request().finally(() => cancel());
      this.#answered(start);
      return answer;
    } catch (error) {
      await this.#heardOf(error, start);
      throw error;
    }
  }

  /** Fails as soon as the source is known to be silent. An answer after that goes to `discard`. */
  forReader<T>(request: () => Promise<T>, discard?: (late: T) => void): Promise<T> {
    if (this.#outage?.isSilent) {
      void this.check();
      return Promise.reject(this.#outage.error);
    }
    return new Promise((resolve, reject) => {
      this.#waitingReaders.add(reject);
      request()
        .then((answer) => (this.#waitingReaders.has(reject) ? resolve(answer) : discard?.(answer)))
        .catch(reject)
        .finally(() => this.#waitingReaders.delete(reject));
    });
  }

  /** Probes the source, unless that has just been done. Resolves with the verdict. */
  check(): Promise<void> {
    const isTooSoon = this.#outage && this.#parts.clock.now() - this.#lastProbe < FIRST_PAUSE;
    return isTooSoon || this.#closed ? Promise.resolve() : this.#check();
  }

  close(): void {
    this.#closed = true;
    this.#cancelRetry();
    for (const probe of this.#probes) probe.abort();
  }

  async #heardOf(error: unknown, start: number): Promise<void> {
    if (!isOutage(error)) {
      if (error instanceof UpstreamError && error.details.status) this.#answered(start);
      return;
    }
    const verdict = this.check();
    // So that whoever hears of the failure also finds the source named as down.
    if (!this.#outage) await within(this.#parts.clock, QUICK, verdict);
  }

  #check(): Promise<void> {
    this.#checking ??= this.#probe().finally(() => {
      this.#checking = undefined;
    });
    return this.#checking;
  }

  async #probe(): Promise<void> {
    const { clock, probe } = this.#parts;
    const start = clock.now();
    this.#lastProbe = start;
    const patience = Math.min(Math.max(PROBE_PATIENCE, 2 * this.#latency), LONGEST_PROBE);
    const controller = new AbortController();
    this.#probes.add(controller);
    const cancel = clock.after(this.#outage ? patience : LONGEST_PROBE, () => controller.abort());
    const failure = probe(controller.signal)
      .catch((error: unknown) => (controller.signal.aborted ? silence() : error))
      .then((error) => (isOutage(error) ? error : void this.#answered(start)))
      .finally(() => {
        cancel();
        this.#probes.delete(controller);
      });
    const answersBefore = this.#lastAnswer;
    const verdict = await within(clock, patience, failure);
    // A busy server may be slow at its root while it answers other requests.
    if (!verdict || this.#closed || this.#lastAnswer !== answersBefore) return;
    if (verdict instanceof UpstreamError) this.#failed(verdict, clock.now() - start > QUICK);
    else this.#failed(silence(), true);
  }

  #answered(start: number): void {
    this.#lastAnswer = this.#parts.clock.now();
    this.#latency = this.#lastAnswer - start;
    if (!this.#outage) return;
    this.#outage = undefined;
    this.#cancelRetry();
    this.#parts.onChange(undefined);
  }

  #failed(error: UpstreamError, isSilent: boolean): void {
    const { clock, longestPause, onChange } = this.#parts;
    const before = this.#outage;
    const outage = { since: before?.since ?? clock.now(), error, isSilent };
    this.#outage = outage;
    if (isSilent) {
      for (const refuse of this.#waitingReaders) refuse(error);
      this.#waitingReaders.clear();
    }
    if (!before) onChange(outage);
    const pause = Math.min(FIRST_PAUSE + (clock.now() - outage.since) / 2, longestPause());
    this.#cancelRetry();
    this.#cancelRetry = clock.after(pause, () => void this.#check());
  }
}

function silence(): UpstreamError {
  return new UpstreamError('timeout', 'the server is not answering', {
    advice: 'It may be asleep or switched off.',
  });
}
