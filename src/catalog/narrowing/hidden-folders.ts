import { LRUCache } from 'lru-cache';
import type { Library } from '../../aggregate/library/library.js';
import type { SourceTrees } from '../../aggregate/trees/source-trees.js';
import { folderLink, isBook } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import type { Upstream } from '../../upstream/upstream.js';

export interface CrawledTrees extends Pick<SourceTrees, 'read'> {
  /** Whether all of this list is stored, so that reading it asks nothing of the source. */
  isCrawled(upstream: Upstream, url: string): boolean;
}

type Contents = 'visible' | 'hidden' | 'nothing';

const VERDICTS_KEPT = 5000;
/** The first book mostly settles it. */
const FIRST_READ = 2;
const LATER_READS = 200;

/** Finds the crawled folders that hold only hidden books. A file server names them after those. */
export class HiddenFolders {
  readonly #library: Library;
  readonly #trees: CrawledTrees;
  readonly #verdicts = new LRUCache<string, Contents>({ max: VERDICTS_KEPT });

  constructor(library: Library, trees: CrawledTrees) {
    this.#library = library;
    this.#trees = trees;
  }

  async has(upstream: Upstream, folder: Entry): Promise<boolean> {
    return (await this.#ofEntry(upstream, folder, [])) === 'hidden';
  }

  async #ofEntry(upstream: Upstream, entry: Entry, above: readonly string[]): Promise<Contents> {
    const { slug } = upstream.source;
    if (isBook(entry)) {
      const isHidden = entry.links.some(({ href }) => this.#library.hidesFile(slug, href));
      return isHidden ? 'hidden' : 'visible';
    }
    const url = folderLink(entry)?.href;
    if (!url || above.includes(url)) return 'nothing';
    if (!this.#trees.isCrawled(upstream, url)) return 'visible';
    const key = `${slug} ${url}`;
    const contents = this.#verdicts.get(key) ?? (await this.#ofList(upstream, url, above));
    this.#verdicts.set(key, contents);
    return contents;
  }

  async #ofList(upstream: Upstream, url: string, above: readonly string[]): Promise<Contents> {
    let contents: Contents = 'nothing';
    for (let window = { offset: 0, limit: FIRST_READ }; ; ) {
      const { items } = (await this.#trees.read(upstream, url, window)).page;
      for (const entry of items) {
        const found = await this.#ofEntry(upstream, entry, [...above, url]);
        if (found === 'visible') return found;
        if (found === 'hidden') contents = found;
      }
      if (items.length < window.limit) return contents;
      window = { offset: window.offset + window.limit, limit: LATER_READS };
    }
  }
}
