import { lastingSlugOf } from '../base/lasting-slug.js';
import type { Inventory } from '../proxy/disk/inventory.js';
import { keptId } from '../proxy/keep/kept-details.js';
import type { BookSet } from '../search/book-sets.js';
import { isDown, type Upstream } from '../upstream/upstream.js';

/** What one reader can download right now: all of a source that is up, and what is kept of others. */
export class Availability {
  readonly #sources: { readonly all: readonly Upstream[] };
  readonly #inventory: Inventory;

  constructor(sources: { readonly all: readonly Upstream[] }, inventory: Inventory) {
    this.#sources = sources;
    this.#inventory = inventory;
  }

  get down(): Upstream[] {
    return this.#sources.all.filter(isDown);
  }

  /** Changes with any answer. While all sources are up, keeping a file doesn't change it. */
  get revision(): string {
    return this.down
      .map((upstream) => `${upstream.source.slug}:${this.#kept(upstream).bytes}`)
      .join();
  }

  hasFile(upstream: Upstream, url: string): boolean {
    return !isDown(upstream) || !!this.#inventory.get(keptId('file', upstream.source, url));
  }

  /** `id` is a book's present one, and `sources` are the slugs that have it. */
  hasBook({ id, sources }: { readonly id: string; readonly sources: readonly string[] }): boolean {
    return this.#sources.all.some(
      (upstream) =>
        sources.includes(upstream.source.slug) &&
        (!isDown(upstream) || this.#kept(upstream).books.has(id)),
    );
  }

  /** What `available:now` means in a query. Sets of one name are joined. */
  sets(): BookSet[] {
    const name = 'now';
    if (this.down.length === 0) return [{ name, query: '*:*' }];
    return this.#sources.all.map((upstream) =>
      isDown(upstream)
        ? { name, books: () => this.#kept(upstream).books.keys() }
        : { name, query: `source:${upstream.source.slug}` },
    );
  }

  #kept({ source }: Upstream): ReturnType<Inventory['of']> {
    return this.#inventory.of(lastingSlugOf(source));
  }
}
