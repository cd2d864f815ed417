import { type Clock, sleep } from '../base/clock.js';
import type { Listing, Snapshot } from '../store/snapshot.js';
import { readJson, type Store } from '../store/store.js';
import { nextSnapshot } from './crawl/next-snapshot.js';
import { PartialCrawl } from './crawl/partial-crawl.js';
import type { CrawlResult, CrawlState } from './crawl-state.js';
import type { Run } from './run.js';
import { checkpointKey, topicOf } from './source-records.js';

/** What has been read so far. No reader sees it; a crawl that was interrupted goes on from it. */
interface Checkpoint {
  readonly settings: string;
  readonly entries: number;
  readonly listings: readonly Listing[];
}

interface Parts {
  readonly store: Store;
  readonly clock: Clock;
}

/** Milliseconds between checkpoints. They take longer as they grow, so they get rarer. */
const CHECKPOINT_PAUSE = { least: 250, perEntry: 0.01 };
/** Each publication has the books indexed anew. With this growth, all cost five times the last. */
const LEAST_GROWTH = 1.25;
/** In milliseconds, about ten times what indexing takes. A fast source is not held up by it. */
const PUBLISHING_PAUSE_PER_BOOK = 0.4;

/**
 * A source's first crawl has no earlier one to serve meanwhile. So it stores where it is every few
 * pages, and publishes what it has read whenever that has grown by a quarter.
 */
export class FirstCrawl {
  readonly partial = new PartialCrawl();
  /** Of the interrupted crawl that this one takes up. */
  readonly resumed: Checkpoint | undefined;
  readonly #parts: Parts;
  readonly #run: Run;
  #saved: Checkpoint | undefined;
  #publishedAt = Number.NEGATIVE_INFINITY;

  /** Undefined unless the next crawl is the source's first, or goes on with that. */
  static async open(parts: Parts, run: Run): Promise<FirstCrawl | undefined> {
    const { upstream, records, settings } = run;
    // A folder's time goes into its scan, which comes before its first page and resumes by itself.
    if (upstream.scan || (records.snapshot && !records.state.firstCrawl)) return undefined;
    const stored = await readJson<Checkpoint>(parts.store, checkpointKey(records.slug));
    return new FirstCrawl(parts, run, stored?.settings === settings ? stored : undefined);
  }

  private constructor(parts: Parts, run: Run, resumed: Checkpoint | undefined) {
    this.#parts = parts;
    this.#run = run;
    this.resumed = resumed;
    this.#saved = resumed;
  }

  get state(): CrawlState['firstCrawl'] {
    return { published: this.#published };
  }

  /** Saves and publishes until the crawl ends. */
  async accompany(crawling: Promise<CrawlResult>): Promise<CrawlResult> {
    const ended = new AbortController();
    const following = this.#follow(ended.signal);
    await Promise.allSettled([following, crawling.finally(() => ended.abort())]);
    const result = await crawling;
    await following;
    return { ...result, snapshot: result.snapshot && this.#marked(result.snapshot) };
  }

  /** Returns what the state is to say of the first crawl: nothing, if that is over. */
  async end({ snapshot, failure }: CrawlResult): Promise<CrawlState['firstCrawl']> {
    if (!snapshot) return this.state;
    const { lock, records, budget } = this.#run;
    const { books } = budget.progress;
    // One that fails twice at the same page may be following a stale link, so the next starts anew.
    const goesOn = failure !== undefined && budget.entries > (this.resumed?.entries ?? 0);
    if (goesOn) await this.#save();
    else await lock.delete([checkpointKey(records.slug)]);
    return goesOn || (failure && books === 0) ? { published: books } : undefined;
  }

  get #published(): number {
    return this.#run.records.state.firstCrawl?.published ?? 0;
  }

  async #follow(ended: AbortSignal): Promise<void> {
    const { least, perEntry } = CHECKPOINT_PAUSE;
    const { budget } = this.#run;
    for (;;) {
      const pause = Math.max(least, perEntry * budget.entries);
      await sleep(this.#parts.clock, pause, ended).catch(() => undefined);
      if (ended.aborted) return;
      const { books } = budget.progress;
      await this.#save();
      if (this.#saved && this.#isDue(books)) await this.#publish(this.#saved.listings, books);
    }
  }

  async #save(): Promise<void> {
    const { lock, records, budget, settings } = this.#run;
    const { entries } = budget;
    if (entries <= (this.#saved?.entries ?? 0)) return;
    this.#saved = { settings, entries, listings: await this.partial.listings() };
    await lock.set([[checkpointKey(records.slug), JSON.stringify(this.#saved)]]);
  }

  #isDue(books: number): boolean {
    const rested = this.#parts.clock.now() - this.#publishedAt >= books * PUBLISHING_PAUSE_PER_BOOK;
    return rested && books > LEAST_GROWTH * this.#published;
  }

  async #publish(listings: readonly Listing[], books: number): Promise<void> {
    const { store, clock } = this.#parts;
    const { upstream, records, lock, onPublish } = this.#run;
    const snapshot = nextSnapshot({ upstream, clock }, { complete: false, listings });
    const state = { ...records.state, firstCrawl: { published: books } };
    this.#publishedAt = clock.now();
    await records.publish(lock, state, this.#marked(snapshot), { at: this.#publishedAt });
    onPublish();
    await store.announce(topicOf(records.slug));
  }

  #marked(snapshot: Snapshot): Snapshot {
    const earlier = this.#published > 0 ? this.#run.records.snapshot?.firstCrawlAt : undefined;
    return { ...snapshot, firstCrawlAt: earlier ?? this.#parts.clock.now() };
  }
}
