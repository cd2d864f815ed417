import type { Found, Library } from '../aggregate/library/library.js';
import type { LivePages } from '../aggregate/trees/live-pages.js';
import type { SourceTrees } from '../aggregate/trees/source-trees.js';
import type { Clock } from '../base/clock.js';
import type { BookSets } from '../search/book-sets.js';
import { FanOut } from '../search/live/fan-out.js';
import type { MissingSource, SourceAnswers } from '../search/live/source-answers.js';
import { plainWords } from '../search/query/plain-words.js';
import type { SearchRequest } from '../search/search-request.js';
import type { Snapshot } from '../store/snapshot.js';
import { findSearch } from '../upstream/find-search.js';
import type { Sources } from '../upstream/sources.js';
import type { Upstream } from '../upstream/upstream.js';
import type { LiveKeys } from './live-keys.js';

export interface SearcherOptions {
  readonly library: () => Library;
  /** The reader's statuses and shelves as they are now, for `status:` and `shelf:`. */
  readonly sets?: BookSets;
  readonly snapshot: (slug: string) => Snapshot | undefined;
  readonly sources: Pick<Sources, 'all'>;
  readonly trees: Pick<SourceTrees, 'root'>;
  readonly livePages: LivePages;
  readonly liveKeys: LiveKeys;
  readonly clock: Clock;
  readonly timeout: number;
  readonly signal: AbortSignal;
}

export interface SearchOutcome extends Found {
  /** Whether any source was asked. */
  readonly live: boolean;
  /** Whether the sources have hits beyond `total`. */
  readonly hasMore: boolean;
  readonly missing: readonly MissingSource[];
}

type SearchTemplate = Awaited<ReturnType<typeof findSearch>>;

/** Searches the index, and with it the sources whose books aren't all in there. */
export class Searcher {
  readonly #options: SearcherOptions;
  readonly #fanOut: FanOut;
  readonly #templates = new Map<string, Promise<SearchTemplate>>();

  constructor(options: SearcherOptions) {
    const { clock, timeout, livePages } = options;
    this.#options = options;
    this.#fanOut = new FanOut({
      clock,
      timeout,
      searchUrl: async (upstream, terms) => (await this.#template(upstream))?.(terms),
      load: async (upstream, url) => {
        const page = await livePages.get(upstream, url);
        livePages.refreshIfStale(page, url);
        return page.feed;
      },
    });
  }

  async search(asked: SearchRequest, { live }: { live: boolean }): Promise<SearchOutcome> {
    const { library, sets } = this.#options;
    const request = { sets, ...asked };
    // First, so that a query past the limits reaches no source.
    const indexed = library().find(request);
    const upstreams = live ? this.#notWhollyIndexed(request.filters?.source) : [];
    const { words, conditions } = plainWords(upstreams.length > 0 ? (request.query ?? '') : '');
    if (!words) return { ...indexed, live: false, hasMore: false, missing: [] };

    const filterQueries = [...(request.filterQueries ?? []), ...conditions];
    const merged = ({ hits }: SourceAnswers): Found =>
      library().find({ ...request, filterQueries }, hits);
    const search = await this.#fanOut.search(upstreams, words, {
      fromTop: request.offset === 0,
      isEnough: (sofar) => merged(sofar).total > request.offset,
    });
    const found = merged(search);
    await this.#options.liveKeys.remember(
      found.hits.filter(({ book }) => !book).map((hit) => hit.live),
    );
    return { ...found, live: true, hasMore: search.hasMore, missing: search.missing };
  }

  expire(slug: string): void {
    this.#templates.delete(slug);
    this.#fanOut.clear();
  }

  #notWhollyIndexed(onlySlug: string | undefined): Upstream[] {
    const { sources, snapshot, library } = this.#options;
    // A crawl is stored a moment before the library has it.
    const isIndexed = (slug: string): boolean =>
      snapshot(slug)?.complete === true && library().countIn(slug) > 0;
    return sources.all.filter(
      ({ source: { slug } }) => (onlySlug ?? slug) === slug && !isIndexed(slug),
    );
  }

  #template(upstream: Upstream): Promise<SearchTemplate> {
    const { trees, signal } = this.#options;
    const { slug } = upstream.source;
    let template = this.#templates.get(slug);
    if (!template) {
      template = trees.root(upstream).then((root) => findSearch(upstream, root, signal));
      template.catch(() => this.#templates.delete(slug));
      this.#templates.set(slug, template);
    }
    return template;
  }
}
