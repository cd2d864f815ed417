import { LRUCache } from 'lru-cache';
import type { Upstream } from '../../upstream/upstream.js';
import { type FanOutOptions, SourceAnswers } from './source-answers.js';

const HELD_HITS = 20_000;

/** Asks sources for their own hits, and holds the answers so that the pages of a result agree. */
export class FanOut {
  readonly #options: FanOutOptions;
  readonly #held = new LRUCache<string, SourceAnswers>({
    maxSize: HELD_HITS,
    sizeCalculation: (search) => Math.min(search.hits.length + 20, HELD_HITS),
  });

  constructor(options: FanOutOptions) {
    this.#options = options;
  }

  /** Resolves when `isEnough`, when the sources have no more, or at the deadline. */
  async search(
    upstreams: readonly Upstream[],
    terms: string,
    { fromTop, isEnough }: { fromTop: boolean; isEnough: (search: SourceAnswers) => boolean },
  ): Promise<SourceAnswers> {
    const { clock, timeout } = this.#options;
    const deadline = clock.now() + timeout;
    const key = JSON.stringify([terms, upstreams.map(({ source }) => source.slug)]);
    let search = this.#held.get(key);
    if (!search || search.isOutdated(fromTop)) {
      search = new SourceAnswers(this.#options, upstreams, terms);
      this.#held.set(key, search);
    }
    await search.started;
    while (search.hasMore && clock.now() < deadline && !isEnough(search)) {
      await search.readOn(deadline);
    }
    // The cache measures an entry only when it is set, and this one has grown since.
    this.#held.delete(key);
    this.#held.set(key, search);
    return search;
  }

  clear(): void {
    this.#held.clear();
  }
}
