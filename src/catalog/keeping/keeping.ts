import { setTimeout } from 'node:timers/promises';
import type { Library } from '../../aggregate/library/library.js';
import { DAY, HOUR, MINUTE, SECOND } from '../../base/clock.js';
import { digest } from '../../base/hash.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { STATE_PREFIX } from '../../poller/source-records.js';
import type { SourceStatus } from '../../poller/source-status.js';
import { partsOfId, sourceTag } from '../../proxy/disk/inventory.js';
import type { KeptFolder } from '../../proxy/disk/kept-folder.js';
import type { FileServices } from '../../proxy/file-services.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { LibraryKeepPolicy, PolicyParts } from './keep-policy.js';
import type { Listed } from './listed-items.js';
import { ReaderTraffic } from './reader-traffic.js';
import { reconcile } from './reconcile.js';
import { type FetchProgress, SourceFetcher, type Task } from './source-fetcher.js';

export interface KeepingParts extends Omit<PolicyParts, 'livePages'> {
  readonly files: FileServices;
  readonly policy: LibraryKeepPolicy;
  /** Whether the stored library is there. Until then every book would seem to have gone. */
  isLoaded(): boolean;
  statusOf(slug: string): SourceStatus | undefined;
  snapshot(slug: string): Snapshot | undefined;
  /** Those that aren't configured but serve covers, such as Open Library. */
  otherSources(): readonly Upstream[];
}

/** The ids of books whose files are to be fetched ahead and never evicted. */
export type PinnedBooks = () => Promise<Iterable<string>> | Iterable<string>;

export interface KeepProgress extends FetchProgress {
  /** The files and covers that are to be pinned. */
  readonly wanted: number;
}

/** A pinned copy is confirmed this often, even if its listing stays the same. */
const RECHECK_AFTER = 30 * DAY;
const ORDER = { cover: 1, file: 2 };
/** Passes take a tenth of the real time at most. */
const REST_PER_PASS = 9;

/**
 * Keeps the disk in step with the library and the settings. Each pass works out afresh what should
 * be there, so nothing about it is stored, and a restart goes on by itself.
 */
export class Keeping {
  readonly traffic = new ReaderTraffic();
  readonly #parts: KeepingParts;
  readonly #stopping = new AbortController();
  readonly #fetchers = new Map<Upstream, SourceFetcher>();
  readonly #pinnedBooks: PinnedBooks[] = [];
  /** When the owner last refreshed a source, by its slug. */
  readonly #refreshedAt = new Map<string, number>();
  #wanted = new Map<Upstream, number>();
  /** What the last pass went by. */
  #last: { library: WeakRef<Library>; upstreams: readonly Upstream[]; books: string } | undefined;
  #hasHadSources = false;
  #isQueued = false;
  #nextReload = 0;
  #running: Promise<void> = Promise.resolve();
  #cancelTimer = (): void => {};

  constructor(parts: KeepingParts) {
    this.#parts = parts;
    parts.policy.asked.onChange(() => this.#force());
  }

  /** `books` is asked at each pass. Call `wake` when its answer has changed. */
  pin(books: PinnedBooks): void {
    this.#pinnedBooks.push(books);
    this.wake();
  }

  /** The library, the sources or the pinned books may have changed. It costs little if not. */
  wake(): void {
    if (this.#isQueued) return;
    this.#isQueued = true;
    this.#running = this.#running.then(() => this.#run());
  }

  /** A source that was down answers again. */
  resume(slug: string): void {
    const upstream = this.#parts.sources.find(slug);
    if (upstream) this.#fetchers.get(upstream)?.retryNow();
  }

  /** Has every pinned copy of this source confirmed, since a listing needn't show a change. */
  recheck(slug: string): void {
    this.#refreshedAt.set(slug, this.#parts.clock.now());
    this.#nextReload = 0;
    this.resume(slug);
    this.#force();
  }

  get folder(): KeptFolder {
    return this.#parts.files.folder;
  }

  progressOf(upstream: Upstream): KeepProgress {
    const progress = this.#fetchers.get(upstream)?.progress ?? { waiting: 0, failed: 0 };
    return { ...progress, wanted: this.#wanted.get(upstream) ?? 0 };
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    this.#cancelTimer();
    await this.#running;
    await Promise.all([...this.#fetchers.values()].map((fetcher) => fetcher.stop()));
    await this.#parts.files.folder.settled();
  }

  #force(): void {
    this.#last = undefined;
    this.wake();
  }

  async #run(): Promise<void> {
    const { clock, files, isLoaded } = this.#parts;
    const { signal } = this.#stopping;
    this.#isQueued = false;
    if (signal.aborted || !isLoaded()) return;
    const start = performance.now();
    const wait = await this.#pass().catch((error: Error) => {
      if (!signal.aborted)
        files.logger.warn(`Kept files could not be looked over: ${error.message}`);
      return MINUTE;
    });
    if (signal.aborted || wait === undefined) return;
    this.#cancelTimer();
    this.#cancelTimer = clock.after(wait, () => this.#force());
    const rest = Math.min(REST_PER_PASS * (performance.now() - start), 10 * SECOND);
    await setTimeout(rest, undefined, { signal }).catch(() => {});
  }

  /** Returns how soon the next is due, or nothing if this one wasn't needed. */
  async #pass(): Promise<number | undefined> {
    const { files, policy, sources, store, clock, statusOf, snapshot } = this.#parts;
    const { folder } = files;
    const interval = store.shared ? 2 * MINUTE : 6 * HOUR;
    if (clock.now() >= this.#nextReload) {
      this.#nextReload = clock.now() + interval;
      await folder.reload();
    }
    const named = await Promise.all(this.#pinnedBooks.map(async (books) => [...(await books())]));
    const spared = await this.#sparedTags();
    const upstreams = sources.all;
    const library = this.#parts.library();
    const last = this.#last;
    const books = digest(named.flat().sort().join());
    const isSame = last?.library.deref() === library && last.upstreams === upstreams;
    if (isSame && last.books === books) return undefined;
    this.#last = { library: new WeakRef(library), upstreams, books };
    // The links of a source that has moved are still those of its old address.
    const crawled = upstreams.filter(
      ({ source }) => snapshot(source.slug)?.listings[0]?.url === source.url,
    );
    const settled = new Set(crawled.filter(({ source }) => statusOf(source.slug)?.state === 'ok'));
    const pinned = new Set(named.flat().flatMap((id) => library.book(id)?.id ?? []));
    policy.pinned = pinned;

    const tasks = new Map(upstreams.map((upstream): [Upstream, Task[]] => [upstream, []]));
    const wanted = new Map<Upstream, number>();
    const unsettled = await reconcile({
      ...{ ...this.#parts, folder, library, pinned, settled, spared },
      pinnedIds: new Set([...pinned, ...named.flat()]),
      signal: this.#stopping.signal,
      onWanted: (listed) => {
        wanted.set(listed.upstream, (wanted.get(listed.upstream) ?? 0) + 1);
        const task = this.#taskFor(listed);
        if (task.isDue() && crawled.includes(listed.upstream))
          tasks.get(listed.upstream)?.push(task);
      },
    });
    // A reload has come between, and its own pass follows.
    if (sources.all !== upstreams) return 0;
    await this.#assign(tasks);
    this.#wanted = wanted;
    const isCrawling = [...unsettled].some(
      ({ source }) => statusOf(source.slug)?.state !== 'error',
    );
    return isCrawling ? 2 * SECOND : interval;
  }

  #taskFor(listed: Listed): Task {
    const { files, clock } = this.#parts;
    const refreshedAt = this.#refreshedAt.get(listed.upstream.source.slug) ?? 0;
    const checkedSince = Math.max(refreshedAt, clock.now() - RECHECK_AFTER);
    const details = () => files.folder.inventory.get(listed.id)?.details;
    const isOld = (): boolean => (details()?.checkedAt ?? -1) < checkedSince;
    const isDue = (): boolean =>
      isOld() || details()?.outdated === true || details()?.listedAs !== listed.listedAs;
    return { ...listed, isDue, thorough: isOld() };
  }

  /** First what readers want, then covers, which are small, and then files, the newest first. */
  async #assign(tasks: ReadonlyMap<Upstream, Task[]>): Promise<void> {
    for (const [upstream, fetcher] of this.#fetchers) {
      if (tasks.has(upstream)) continue;
      this.#fetchers.delete(upstream);
      await fetcher.stop();
    }
    const rank = ({ isUrgent, kind }: Task): number => (isUrgent ? 0 : ORDER[kind]);
    for (const [upstream, own] of tasks) {
      const asked = await this.#parts.policy.askedOf(upstream);
      const ids = new Set(asked.map(({ id }) => id));
      const rest = own.filter(({ id }) => !ids.has(id)).sort((a, b) => rank(a) - rank(b));
      const fetcher =
        this.#fetchers.get(upstream) ??
        new SourceFetcher(upstream, { ...this.#parts, traffic: this.traffic });
      this.#fetchers.set(upstream, fetcher);
      fetcher.setTasks([...asked, ...rest]);
    }
  }

  /** A start without any source is more likely a mistake, and another replica may have others. */
  async #sparedTags(): Promise<Set<string>> {
    const { sources, store, files, otherSources } = this.#parts;
    this.#hasHadSources ||= sources.all.length > 0;
    if (!this.#hasHadSources)
      return new Set(files.folder.inventory.all().map(({ id }) => partsOfId(id).tag));
    const own = new Set(sources.all.map(({ source }) => lastingSlugOf(source)));
    const stored = store.shared ? await store.keys(STATE_PREFIX) : [];
    const elsewhere = stored
      .map((key) => key.slice(STATE_PREFIX.length))
      .filter((slug) => !own.has(slug));
    return new Set(
      [...elsewhere, ...otherSources().map(({ source }) => source.slug)].map(sourceTag),
    );
  }
}
