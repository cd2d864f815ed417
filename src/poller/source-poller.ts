import { SECOND } from '../base/clock.js';
import type { Snapshot } from '../store/snapshot.js';
import type { Lock } from '../store/store.js';
import type { Upstream } from '../upstream/upstream.js';
import { Alarm } from './alarm.js';
import { LookSchedule } from './arrivals/look-schedule.js';
import { CrawlBudget } from './crawl/crawl-budget.js';
import { describeFailure, nextPollOf, settingsOf } from './crawl-state.js';
import { RefreshQueue } from './refresh-queue.js';
import type { Run } from './run.js';
import { runCrawl } from './run-crawl.js';
import { runLook } from './run-look.js';
import { type IndexingParts, SourceIndexing } from './source-indexing.js';
import { SourceRecords, topicOf } from './source-records.js';
import { progressOf, type SourceStatus } from './source-status.js';

/** How often a replica looks for news whose announcement it may have missed. */
const CHECK_INTERVAL = 15 * SECOND;
/** How soon it asks again for a lock that another holds, or for a store that was away. */
const RETRY_DELAY = 2 * SECOND;
const AFTER_TROUBLE = 60 * SECOND;

/** Keeps one source fresh, by crawling it or by following the replica that does. */
export class SourcePoller {
  readonly upstream: Upstream;
  readonly #parts: IndexingParts;
  readonly #settings: string;
  readonly #records: SourceRecords;
  readonly #indexing: SourceIndexing;
  readonly #alarm: Alarm;
  readonly #refreshes = new RefreshQueue();
  readonly #looks: LookSchedule;
  readonly #stopping = new AbortController();
  #loop: Promise<void> | undefined;
  /** Never reset, or replicas whose configs differ would undo each other's crawls without end. */
  #settingsApplied = false;
  #budget: CrawlBudget | undefined;
  #hasCrawled = false;

  static async load(parts: IndexingParts, upstream: Upstream): Promise<SourcePoller> {
    const poller = new SourcePoller(parts, upstream, await settingsOf(upstream.source));
    await poller.#load();
    return poller;
  }

  private constructor(parts: IndexingParts, upstream: Upstream, settings: string) {
    this.upstream = upstream;
    this.#parts = parts;
    this.#settings = settings;
    this.#records = new SourceRecords(parts.store, upstream.source);
    this.#indexing = new SourceIndexing(parts, upstream.source, this.#records);
    this.#alarm = new Alarm(parts.clock);
    this.#looks = new LookSchedule(parts.clock, upstream.source);
  }

  get snapshot(): Snapshot | undefined {
    return this.#records.snapshot;
  }

  get status(): SourceStatus {
    const { state } = this.#records;
    const { source, scan } = this.upstream;
    const { lastSuccess, duration } = state;
    const error = this.#indexing.error ?? state.error ?? scan?.error;
    const nextPoll = nextPollOf(state, source);
    const note = [state.note, scan?.note].filter(Boolean).join(' ') || undefined;
    const progress = progressOf(this.#budget?.progress, scan?.progress);
    const details = { lastSuccess, nextPoll, duration, error, note, progress };
    return { slug: source.slug, state: this.#phase(), ...details, missing: scan?.missing };
  }

  get topic(): string {
    return topicOf(this.#records.slug);
  }

  start(): void {
    this.#loop ??= this.#run();
  }

  /** The store has news. */
  wake(): void {
    this.#alarm.ring();
  }

  /** Resolves to false if polling stops first. */
  async refresh(): Promise<boolean> {
    if (this.#stopping.signal.aborted) return false;
    this.#alarm.ring();
    return this.#refreshes.request();
  }

  /** What a reader should wait for, if a look for arrivals is due or has just begun. */
  checkArrivals(): Promise<void> | undefined {
    const canLook = this.snapshot && !this.#budget && !this.#stopping.signal.aborted;
    if (canLook && this.#looks.request(this.#records.state)) this.#alarm.ring();
    return this.#looks.readerWait;
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#alarm.ring();
    await this.#loop;
    this.#refreshes.abandon();
    this.#looks.end();
  }

  #phase(): SourceStatus['state'] {
    const { started, finished, error } = this.#records.state;
    if (this.#budget || started > finished) return 'crawling';
    if (this.#indexing.error) return 'error';
    // Until its books can be found, a crawl isn't over for anyone who waits for it.
    const isLoading = !this.#parts.indexer.loaded && !this.#hasCrawled;
    if (!this.#indexing.isCurrent && !isLoading) return 'crawling';
    if (finished === 0) return 'pending';
    return error || this.upstream.scan?.error ? 'error' : 'ok';
  }

  async #run(): Promise<void> {
    const { store, clock, logger } = this.#parts;
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      let wakeAt: number;
      try {
        wakeAt = await this.#step();
      } catch (error) {
        if (signal.aborted) return;
        this.#refreshes.fail(error);
        this.#looks.end();
        // The store reports its own outages.
        if (store.available) logger.warn(`${this.upstream.source.name}: ${describeFailure(error)}`);
        wakeAt = clock.now() + (store.available ? AFTER_TROUBLE : RETRY_DELAY);
      }
      if (store.shared) wakeAt = Math.min(wakeAt, clock.now() + CHECK_INTERVAL);
      await this.#alarm.sleepUntil(wakeAt);
    }
  }

  /** Does what is due, and returns when to look again. */
  async #step(): Promise<number> {
    const { clock } = this.#parts;
    const version = this.snapshot?.version;
    await this.#refreshes.bind(() => this.#load());
    const crawled = this.#crawlIsDue() && (await this.#withLock((...held) => this.#crawl(...held)));
    const looking = this.#looks.requested;
    if (looking) await this.#withLock((...held) => this.#look(...held));
    await this.#indexing.catchUp(this.snapshot?.version !== version, this.#stopping.signal);
    if (looking) this.#looks.end();
    const { finished } = this.#records.state;
    try {
      if (crawled || this.#indexing.sweepTime <= clock.now())
        await this.#withLock((...held) => this.#indexing.sweep(...held));
    } finally {
      this.#refreshes.answer(finished);
    }
    const now = clock.now();
    // The sweep may have come across another replica's snapshot.
    if (!this.#indexing.error && !this.#indexing.isCurrent) return now;
    const due = this.#crawlIsDue() ? now : nextPollOf(this.#records.state, this.upstream.source);
    const retry = this.#indexing.error ? now + AFTER_TROUBLE : Number.POSITIVE_INFINITY;
    const wakeAt = Math.min(due ?? now, this.#indexing.sweepTime, retry);
    return wakeAt > now || crawled ? wakeAt : now + RETRY_DELAY;
  }

  /** Returns how many crawls have started. */
  async #load(): Promise<number> {
    const before = this.#records.state.lastSuccess;
    await this.#records.load();
    if (this.#loop && this.#records.state.lastSuccess !== before) {
      this.upstream.scan?.expire();
      this.#parts.onCrawlElsewhere?.(this.upstream.source.slug);
    }
    return this.#records.state.started;
  }

  #crawlIsDue(): boolean {
    const { state } = this.#records;
    this.#settingsApplied ||= state.settings === this.#settings;
    return (
      !this.#settingsApplied ||
      // Whoever gets the lock in this state knows that the crawler has died.
      state.started > state.finished ||
      this.#refreshes.needsCrawl(state.finished) ||
      (nextPollOf(state, this.upstream.source) ?? 0) <= this.#parts.clock.now()
    );
  }

  async #crawl(lock: Lock, signal: AbortSignal): Promise<void> {
    // Another replica may have done it just before this one got the lock.
    if (!this.#crawlIsDue()) return;
    await this.#refreshes.bind(() => this.#records.state.started);
    const run = this.#runWith(lock, signal);
    this.#budget = run.budget;
    try {
      await runCrawl(this.#parts, run, this.#refreshes.needsCrawl(this.#records.state.finished));
    } finally {
      this.#budget = undefined;
      this.#hasCrawled = true;
    }
  }

  #look(lock: Lock, signal: AbortSignal): Promise<void> {
    return runLook(this.#parts, this.#runWith(lock, signal), this.#looks);
  }

  #runWith(lock: Lock, signal: AbortSignal): Run {
    const { upstream } = this;
    const budget = new CrawlBudget(upstream.source);
    // The crawl doesn't wait for the library. It throws only when polling stops.
    const onPublish = (): void => void this.#indexing.catchUp(true, signal).catch(() => undefined);
    const [settings, records] = [this.#settings, this.#records];
    return { upstream, settings, records, budget, lock, signal, onPublish };
  }

  /** Returns false if another holds the lock. */
  async #withLock(work: (lock: Lock, signal: AbortSignal) => Promise<void>): Promise<boolean> {
    const { store } = this.#parts;
    const { topic } = this;
    const lock = await store.tryLock(topic);
    if (!lock) return false;
    try {
      await this.#load();
      await work(lock, AbortSignal.any([this.#stopping.signal, lock.lost]));
      return true;
    } finally {
      await lock.release();
      await store.announce(topic);
    }
  }
}
