import { HOUR, MINUTE, SECOND, sleep } from '../../base/clock.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { DiskError, identityOf } from '../../proxy/disk/disk.js';
import type { FileServices } from '../../proxy/file-services.js';
import { fetchFileAhead } from '../../proxy/keep/fetch-ahead.js';
import type { Store } from '../../store/store.js';
import { sourceFailure } from '../../upstream/blame.js';
import { isDown, type Upstream } from '../../upstream/upstream.js';
import { isOutage } from '../../upstream/upstream-error.js';
import type { Listed } from './listed-items.js';
import type { ReaderTraffic } from './reader-traffic.js';

export interface Task extends Listed {
  /** Whether it is still to be done: a reader or another replica may have got there first. */
  isDue(): boolean;
  readonly thorough?: boolean;
  /** For one that is given up when the source refuses it. Called when it is over, either way. */
  forget?(): Promise<void>;
}

export interface FetcherParts {
  readonly files: FileServices;
  readonly store: Store;
  readonly traffic: ReaderTraffic;
}

export interface FetchProgress {
  readonly waiting: number;
  readonly failed: number;
  /** Why the last of those failed. */
  readonly error?: string;
  /** Why nothing is being fetched. */
  readonly paused?: string;
}

const RETRY = { first: 2 * SECOND, longest: 6 * HOUR };
const AFTER_TROUBLE = 30 * SECOND;
/** After so many refusals in a row the login is at fault, and going on could get us banned. */
const REFUSALS_IN_A_ROW = 10;
const PUBLIC_HOSTS_REST = SECOND;

/** Fetches ahead from one source, one file at a time. */
export class SourceFetcher {
  readonly #upstream: Upstream;
  readonly #parts: FetcherParts;
  readonly #stopping = new AbortController();
  readonly #failures = new Map<string, { count: number; dueAt: number; reason: string }>();
  #tasks = new Map<string, Task>();
  #pause: { readonly reason: string; readonly until: number } | undefined;
  #refusals = 0;
  #running: Promise<void> = Promise.resolve();
  #cancelTimer = (): void => {};

  constructor(upstream: Upstream, parts: FetcherParts) {
    this.#upstream = upstream;
    this.#parts = parts;
  }

  get progress(): FetchProgress {
    const { size } = this.#tasks;
    const paused = isDown(this.#upstream) ? 'the source is down' : this.#pause?.reason;
    const error = [...this.#failures.values()].at(-1)?.reason;
    const failed = this.#failures.size;
    return { waiting: size - failed, failed, error, paused: size > 0 ? paused : undefined };
  }

  /** Replaces what is to be done. */
  setTasks(tasks: readonly Task[]): void {
    this.#tasks = new Map(tasks.map((task) => [task.id, task]));
    for (const id of this.#failures.keys()) if (!this.#tasks.has(id)) this.#failures.delete(id);
    this.#wake();
  }

  /** Ends every back-off, as its cause may be gone. */
  retryNow(): void {
    this.#failures.clear();
    this.#pause = undefined;
    this.#wake();
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    this.#cancelTimer();
    return this.#running;
  }

  #wake(): void {
    const { clock } = this.#parts.files;
    this.#running = this.#running.then(async () => {
      this.#cancelTimer();
      const next = await this.#workUnderLock().catch(() => clock.now() + AFTER_TROUBLE);
      if (next === Infinity || this.#stopping.signal.aborted) return;
      this.#cancelTimer = clock.after(next - clock.now(), () => this.#wake());
    });
  }

  /** Returns when to go on. Replicas that share the folder take turns; the others fill their own. */
  async #workUnderLock(): Promise<number> {
    const { store, files } = this.#parts;
    if (this.#tasks.size === 0 || isDown(this.#upstream)) return Infinity;
    if (this.#pause && this.#pause.until > files.clock.now()) return this.#pause.until;
    if (!store.shared) return this.#work();
    const folder = await identityOf(files.folder.dir);
    const lock = await store.tryLock(`keep:${lastingSlugOf(this.#upstream.source)}:${folder}`);
    if (!lock) return files.clock.now() + AFTER_TROUBLE;
    return this.#work().finally(() => lock.release());
  }

  async #work(): Promise<number> {
    const { clock, folder } = this.#parts.files;
    const { signal } = this.#stopping;
    const tasks = this.#tasks;
    const pace = this.#parts.traffic.pace(signal);
    this.#pause = undefined;
    for (const task of tasks.values()) {
      // Whatever ends the loop here wakes it again.
      if (signal.aborted || tasks !== this.#tasks || isDown(this.#upstream)) return Infinity;
      if ((this.#failures.get(task.id)?.dueAt ?? 0) > clock.now()) continue;
      if (!folder.inventory.get(task.id)) await (await folder.open(task.id))?.handle.close();
      if (!task.isDue()) {
        await this.#finish(task);
        continue;
      }
      const pause = await this.#fetch(task, pace).then(
        () => this.#finish(task),
        (error: unknown) => this.#fail(task, error),
      );
      this.#pause = pause;
      if (pause) return pause.until;
      await pace();
      const isPublic = (await this.#upstream.isPrivate?.().catch(() => true)) === false;
      if (isPublic) await sleep(clock, PUBLIC_HOSTS_REST, signal);
    }
    return [...this.#failures.values()].reduce(
      (next, { dueAt }) => Math.min(next, dueAt),
      Infinity,
    );
  }

  #fetch(task: Task, pace: () => Promise<void>): Promise<void> {
    const { files } = this.#parts;
    const ahead = { ...task, pace, signal: this.#stopping.signal };
    return task.kind === 'cover'
      ? files.covers.fetchAhead(task.upstream, task.url, ahead)
      : fetchFileAhead(files, task, ahead);
  }

  async #finish(task: Task): Promise<undefined> {
    // One that has taken its place meanwhile may ask for more.
    if (this.#tasks.get(task.id) === task) this.#tasks.delete(task.id);
    this.#failures.delete(task.id);
    this.#refusals = 0;
    await task.forget?.();
  }

  /** Returns the pause that all tasks are to take, if the failure isn't this one's alone. */
  async #fail(task: Task, error: unknown): Promise<{ reason: string; until: number } | undefined> {
    const now = this.#parts.files.clock.now();
    if (error instanceof DiskError) return { reason: error.message, until: now + AFTER_TROUBLE };
    if (this.#stopping.signal.aborted || isDown(this.#upstream)) return undefined;
    const failure = sourceFailure(error);
    const reason = failure?.reason ?? 'it failed on our side';
    const { status, retryAfter } = failure?.details ?? {};
    if (status === 429 || retryAfter !== undefined) {
      return { reason, until: now + Math.max(retryAfter ?? MINUTE, SECOND) };
    }
    if (task.forget && !task.pin && !isOutage(failure)) return this.#finish(task);
    if (!this.#tasks.has(task.id)) return undefined;
    const count = this.#failures.get(task.id)?.count ?? 0;
    const dueAt = now + Math.min(RETRY.first * 2 ** count, RETRY.longest);
    this.#failures.set(task.id, { count: count + 1, dueAt, reason });
    const isRefused = failure?.fault === 'login' || failure?.fault === 'web-page';
    if (!isRefused || ++this.#refusals % REFUSALS_IN_A_ROW > 0) return undefined;
    return { reason, until: now + Math.min(this.#refusals * 10 * SECOND, HOUR) };
  }
}
