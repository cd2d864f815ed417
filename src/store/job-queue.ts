import { type Clock, DAY, HOUR, SECOND, within } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import { Collection } from './collection.js';
import { hasEnded, JOB_PREFIX, type Job, JobError } from './job.js';
import { LiveMap } from './live-map.js';
import type { Lock, Store } from './store.js';
import { type Transaction, transact } from './transaction.js';

export interface JobKind<Body> {
  /** Without a colon. */
  readonly name: string;
  /** `job:NAME:` by default. */
  readonly prefix?: string;
  /** Jobs run in the order of their ids, and one that waits for another try holds up the rest. */
  readonly inOrder?: boolean;
  /** How long a job that has ended is remembered. 30 days by default. */
  readonly keptFor?: number;
  /** A week by default. */
  readonly giveUpAfter?: number;
  /** It may run again after a kill. Throw a `JobError` to say why it failed. */
  run(body: Body, signal: AbortSignal): Promise<void>;
}

export interface JobParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
}

export interface JobOptions {
  readonly reader?: string;
  /** Queues it even if one of this id is done. */
  readonly again?: boolean;
  readonly isUrgent?: boolean;
}

const FIRST_RETRY = 2 * SECOND;
const LONGEST_RETRY = HOUR;
/** While another replica works, in case it dies, and while the store is away. */
const LOOK_AGAIN = 10 * SECOND;
const STOP_GRACE = 2 * SECOND;

/** Runs the stored jobs of one kind: oldest first, one at a time among all replicas. */
export class JobQueue<Body> {
  readonly jobs: LiveMap<Job<Body>>;
  readonly #kind: JobKind<Body>;
  readonly #parts: JobParts;
  readonly #cut = new AbortController();
  #state: 'new' | 'started' | 'stopped' = 'new';
  /** Stores how the last try ended. It stays until the store has taken that. */
  #saveOutcome?: () => Promise<unknown>;
  #running: Promise<void> = Promise.resolve();
  #cancelTimer?: () => void;

  constructor(kind: JobKind<Body>, parts: JobParts) {
    this.#kind = kind;
    this.#parts = parts;
    const prefix = kind.prefix ?? `${JOB_PREFIX}${kind.name}:`;
    this.jobs = new LiveMap(new Collection<Job<Body>>(parts.store, prefix), () => this.#wake());
  }

  start(): void {
    if (this.#state === 'new') this.#state = 'started';
    this.#wake();
  }

  /** Returns the job of this id. One that waits, runs or is done isn't queued twice. */
  add(id: string, body: Body, options?: JobOptions): Promise<Job<Body>> {
    return transact(this.#parts.store, (transaction) => this.addIn(transaction, id, body, options));
  }

  /** Like `add`, in one step with the change that causes it. */
  async addIn(
    transaction: Transaction,
    id: string,
    body: Body,
    { reader, again, isUrgent }: JobOptions = {},
  ): Promise<Job<Body>> {
    const known = await transaction.get(this.jobs.collection, id);
    if (known && (again ? !hasEnded(known) : known.state !== 'failed')) return known;
    const now = this.#parts.clock.now();
    const job = { body, reader, isUrgent, queuedAt: now, failures: 0, dueAt: now };
    transaction.set(this.jobs.collection, id, job);
    return job;
  }

  /** Ends the back-off of the waiting jobs, when the cause of their failure may be gone. */
  async retryNow(isAffected: (body: Body) => boolean = () => true): Promise<void> {
    const dueAt = this.#parts.clock.now();
    for (const [id, job] of [...(await this.jobs.load())]) {
      if (job.state || job.dueAt <= dueAt || !isAffected(job.body)) continue;
      await this.jobs.collection.update(id, (old) => (old && !old.state ? { ...old, dueAt } : old));
    }
  }

  /** A job under way gets a moment to finish, or the next start would run it again. */
  async stop(): Promise<void> {
    this.#state = 'stopped';
    this.#cancelTimer?.();
    await within(this.#parts.clock, STOP_GRACE, this.#running);
    this.#cut.abort();
    await this.#running;
    this.jobs.close();
  }

  #wake(): void {
    this.#running = this.#running.then(async () => {
      this.#cancelTimer?.();
      if (this.#state !== 'started') return;
      const wait = await this.#runDue().catch((error: Error) => {
        this.#parts.logger.warn(`The ${this.#kind.name} jobs are out of reach: ${error.message}`);
        return LOOK_AGAIN;
      });
      if (wait === Infinity || this.#state !== 'started') return;
      this.#cancelTimer = this.#parts.clock.after(wait, () => this.#wake());
    });
  }

  /** Returns how long to wait before looking again. */
  async #runDue(): Promise<number> {
    let lock: Lock | undefined;
    try {
      for (;;) {
        await this.#saveOutcome?.();
        this.#saveOutcome = undefined;
        const { id, wait } = this.#next(await this.jobs.load());
        if (id === undefined || wait > 0 || this.#state !== 'started') return wait;
        lock ??= await this.#parts.store.tryLock(this.jobs.collection.prefix);
        if (!lock || lock.lost.aborted) return LOOK_AGAIN;
        await this.#advance(id, AbortSignal.any([this.#cut.signal, lock.lost]));
      }
    } finally {
      await lock?.release();
    }
  }

  #next(jobs: ReadonlyMap<string, Job<Body>>): { id?: string; wait: number } {
    const all = [...jobs].map(([id, job]) => ({ id, job, wait: this.#waitOf(job) }));
    const byId = (a: { id: string }, b: { id: string }): number => (a.id < b.id ? -1 : 1);
    const [head] = this.#kind.inOrder ? all.filter(({ job }) => !hasEnded(job)).sort(byId) : [];
    const candidates = head ? all.filter((one) => one === head || hasEnded(one.job)) : all;
    const rank = ({ job }: { job: Job }): number => (job.isUrgent ? 0 : 1);
    candidates.sort(
      (a, b) =>
        a.wait - b.wait || rank(a) - rank(b) || a.job.queuedAt - b.job.queuedAt || byId(a, b),
    );
    return candidates[0] ?? { wait: Infinity };
  }

  /** Until it is to run or, if it has ended, to be forgotten. */
  #waitOf(job: Job<Body>): number {
    const early = job.dueAt - this.#parts.clock.now();
    if (hasEnded(job)) return Math.max(0, early + (this.#kind.keptFor ?? 30 * DAY));
    // Any earlier than that, and the clock was set back.
    return early > LONGEST_RETRY ? 0 : Math.max(0, early);
  }

  async #advance(id: string, signal: AbortSignal): Promise<void> {
    const { collection } = this.jobs;
    // What is in memory may be from before another replica ran it.
    let isOurs = false;
    const job = await collection.update(id, (stored) => {
      isOurs = false;
      if (!stored || this.#waitOf(stored) > 0) return stored;
      isOurs = !hasEnded(stored);
      return isOurs ? { ...stored, state: 'running' as const } : undefined;
    });
    if (!job || !isOurs) return void (await this.jobs.reload([id]));
    const outcome = await this.#try(job, signal);
    // A job that was deleted meanwhile stays deleted.
    if (outcome) this.#saveOutcome = () => collection.update(id, (stored) => stored && outcome);
  }

  /** Undefined if the try was cut short, which isn't the job's failure. */
  async #try(job: Job<Body>, signal: AbortSignal): Promise<Job<Body> | undefined> {
    const { clock, logger } = this.#parts;
    const { name, giveUpAfter = 7 * DAY } = this.#kind;
    try {
      await this.#kind.run(job.body, signal);
      return { ...job, state: 'done', error: undefined, dueAt: clock.now() };
    } catch (thrown) {
      if (signal.aborted) return undefined;
      const { message, isFinal } = thrown instanceof JobError ? thrown : unexpected(thrown, name);
      const failed = { ...job, error: message, failures: job.failures + 1 };
      if (isFinal || clock.now() - job.queuedAt >= giveUpAfter) {
        logger.warn(`${message} Giving up.`);
        return { ...failed, state: 'failed', dueAt: clock.now() };
      }
      const wait = Math.min(FIRST_RETRY * 2 ** job.failures, LONGEST_RETRY);
      logger.warn(`${message} Next try in ${wait / SECOND} s.`);
      return { ...failed, state: undefined, dueAt: clock.now() + wait };
    }
  }
}

/** Not its message, which may quote a source's address. */
function unexpected(thrown: unknown, kind: string): JobError {
  return new JobError(`The ${kind} job failed on our side (${Object(thrown).name}).`);
}
