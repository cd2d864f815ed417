import pLimit from 'p-limit';
import { untilAborted } from '../base/abort.js';
import { HOUR } from '../base/clock.js';
import type { Snapshot } from '../store/snapshot.js';
import type { Upstream } from '../upstream/upstream.js';
import { Alarm } from './alarm.js';
import { describeFailure } from './crawl-state.js';
import type { IndexingParts } from './source-indexing.js';
import { SourcePoller } from './source-poller.js';
import { topicOf } from './source-records.js';
import type { SourceStatus } from './source-status.js';
import { GRACE, sweepRemovedSources } from './sweep.js';

/** Keeps the configured sources crawled, and the store free of what no reader needs. */
export class Poller {
  readonly #parts: IndexingParts;
  readonly #inTurn = pLimit(1);
  readonly #stopping = new AbortController();
  readonly #tidyAlarm: Alarm;
  readonly #stopListening: () => void;
  #sources = new Map<string, SourcePoller>();
  #tidying: Promise<void> | undefined;
  #reloaded = false;

  constructor(parts: IndexingParts) {
    this.#parts = parts;
    this.#tidyAlarm = new Alarm(parts.clock);
    this.#stopListening = parts.store.onAnnouncement((topic) => {
      for (const source of this.#sources.values()) {
        if (topic === source.topic) source.wake();
      }
    });
  }

  /**
   * Resolves once what is stored is loaded; if that fails, nothing has changed. A source is
   * unchanged if its `Upstream` is the same object.
   */
  configure(upstreams: readonly Upstream[]): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#stopping.signal.aborted) return;
      const sources = await Promise.all(upstreams.map((upstream) => this.#pollerFor(upstream)));
      const outgoing = [...this.#sources.values()].filter((source) => !sources.includes(source));
      await Promise.all(outgoing.map((source) => source.stop()));
      this.#sources = new Map(sources.map((source) => [source.upstream.source.slug, source]));
      if (this.#tidying) {
        this.#reloaded = true;
        this.#tidyAlarm.ring();
        // Whoever needs it to succeed tries again, and reports the failure.
        this.#parts.indexer.catchUp().catch(() => undefined);
      } else {
        this.#tidying = this.#tidy();
      }
      for (const source of sources) source.start();
    });
  }

  snapshot(slug: string): Snapshot | undefined {
    return this.#sources.get(slug)?.snapshot;
  }

  /** In the order of the config. */
  snapshots(): readonly Snapshot[] {
    return [...this.#sources.values()].flatMap((source) => source.snapshot ?? []);
  }

  statuses(): readonly SourceStatus[] {
    return [...this.#sources.values()].map((source) => source.status);
  }

  /**
   * Waits for a crawl that starts after this call, on any replica, and for its indexing here. A
   * failed crawl shows in the status; it rejects only if the store can't be reached.
   */
  async refresh(slug: string): Promise<SourceStatus> {
    let source = this.#sources.get(slug);
    while (source) {
      if (await source.refresh()) return outcomeOf(source.status);
      // A reload may have put another in its place.
      const successor = await this.#inTurn(() => this.#sources.get(slug));
      source = successor === source ? undefined : successor;
    }
    return { slug, state: 'error', error: 'the source was removed, or the server is stopping.' };
  }

  /** Undefined if no look is due. Else it resolves once arrivals are indexed, or after a second. */
  checkArrivals(slugs?: readonly string[]): Promise<void> | undefined {
    const looks: Promise<void>[] = [];
    for (const [slug, source] of this.#sources) {
      const look = !slugs || slugs.includes(slug) ? source.checkArrivals() : undefined;
      if (look) looks.push(look);
    }
    return looks.length > 0 ? Promise.all(looks).then(() => undefined) : undefined;
  }

  stop(): Promise<void> {
    this.#stopping.abort();
    this.#stopListening();
    this.#tidyAlarm.ring();
    return this.#inTurn(async () => {
      await Promise.all([...this.#sources.values()].map((source) => source.stop()));
      await this.#tidying;
    });
  }

  #pollerFor(upstream: Upstream): SourcePoller | Promise<SourcePoller> {
    const current = this.#sources.get(upstream.source.slug);
    if (current?.upstream === upstream) return current;
    return SourcePoller.load(this.#parts, upstream);
  }

  /** Clears away removed sources: at the start, some time after a reload, and now and then. */
  async #tidy(): Promise<void> {
    const { store, indexer, clock, logger } = this.#parts;
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const reloaded = this.#reloaded;
      this.#reloaded = false;
      // A further reload may remove a source whose books the library still serves. With no source
      // at all, the config file is more likely lost than meant to be empty.
      const inUse = (slug: string): boolean =>
        this.#reloaded ||
        this.#sources.size === 0 ||
        [...this.#sources.values()].some(({ topic }) => topic === topicOf(slug));
      let pause = reloaded ? GRACE : HOUR;
      try {
        if (reloaded) await untilAborted(indexer.catchUp(), signal);
        else await sweepRemovedSources(store, inUse, clock.now(), signal);
      } catch (error) {
        if (signal.aborted) return;
        logger.warn(`Removed sources could not be cleared away: ${describeFailure(error)}`);
        this.#reloaded ||= reloaded;
        pause = GRACE;
      }
      await this.#tidyAlarm.sleepUntil(clock.now() + pause);
    }
  }
}

/** The next crawl may be under way already, but the caller asked about this one. */
function outcomeOf(status: SourceStatus): SourceStatus {
  return { ...status, state: status.error ? 'error' : 'ok', progress: undefined };
}
