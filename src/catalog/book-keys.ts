import type { Book, Library, LiveHit } from '../aggregate/library/library.js';
import type { Retention, SourceEntry } from '../aggregate/library/retention/retention.js';
import { slugsOf } from '../base/lasting-slug.js';
import { RequestError } from '../base/request-error.js';
import { folderLink, isBook } from '../opds/links.js';
import type { Entry } from '../opds/model.js';
import { blame } from '../upstream/blame.js';
import type { Upstream } from '../upstream/upstream.js';
import { type LiveKeys, liveKeyOf } from './live-keys.js';
import type { VisibleSources } from './narrowing/visible-sources.js';
import type { VisibleTrees } from './narrowing/visible-trees.js';

export interface BookKeysParts {
  readonly sources: VisibleSources;
  readonly trees: VisibleTrees;
  readonly liveKeys: LiveKeys;
  readonly retention: Retention;
  library(): Library;
  untilLoaded(): Promise<void>;
}

/** Project Gutenberg lists a book as a folder with an entry for each of its few editions. */
const MOST_EDITIONS = 10;

/** Turns the keys that one reader is given, a book's id or a live hit's, into books of theirs. */
export class BookKeys {
  readonly #parts: BookKeysParts;

  constructor(parts: BookKeysParts) {
    this.#parts = parts;
  }

  /** Keys for entries of a source's own tree. A search remembers those of its hits by itself. */
  async keysOf(slug: string, entries: readonly Entry[]): Promise<string[]> {
    const library = this.#parts.library();
    const hits = entries.map((entry) => ({ slug, entry }));
    const ids = hits.map((hit) => (isBook(hit.entry) ? library.bookOf(hit)?.id : undefined));
    await this.#parts.liveKeys.remember(hits.filter((_, at) => !ids[at]).map((hit) => [hit]));
    return hits.map((hit, at) => ids[at] ?? liveKeyOf([hit]));
  }

  /** Undefined for a live hit that hasn't joined the library, as for an unknown or hidden book. */
  async find(key: string): Promise<Book | undefined> {
    const { library, retention, untilLoaded } = this.#parts;
    await untilLoaded();
    return library().book(retention.idOf(key)) ?? this.#bookOf(await this.#hitsOf(key));
  }

  /** Like `find`, but throws a 404. */
  async get(key: string): Promise<Book> {
    return (await this.find(key)) ?? refuseKey();
  }

  /** Of a book or a live hit. Throws a 404 for any other key. */
  async titleOf(key: string): Promise<string> {
    const book = await this.find(key);
    return book?.title ?? (await this.#hitsOf(key))[0]?.entry.title ?? refuseKey();
  }

  /** Like `retain`, for many books of the library. */
  retainMany(books: readonly Book[], holder: string): Promise<void> {
    return this.#parts.retention.retainBooks(books, holder);
  }

  /** Keeps the book in the library until `holder` releases it. A live hit joins it first. */
  async retain(key: string, holder: string): Promise<Book> {
    const { retention } = this.#parts;
    const known = await this.find(key);
    const entries = known ? [] : await this.#entriesOf(await this.#hitsOf(key));
    const book = known ?? this.#bookOf(entries);
    if (book) {
      await retention.retainBooks([book], holder);
      return book;
    }
    if (entries.length === 0) refuseKey();
    await retention.retainEntries(key, entries, holder);
    return this.#bookOf(entries) ?? this.release(key, holder).then(refuseKey);
  }

  /** It takes the key of a book that is hidden or gone too. */
  release(key: string, holder: string): Promise<void> {
    return this.#parts.retention.release(holder, key);
  }

  releaseAll(holder: string): Promise<void> {
    return this.#parts.retention.release(holder);
  }

  #bookOf(hits: readonly LiveHit[]): Book | undefined {
    const library = this.#parts.library();
    return hits.map((hit) => isBook(hit.entry) && library.bookOf(hit)).find(Boolean) || undefined;
  }

  async #hitsOf(key: string): Promise<LiveHit[]> {
    const hits = await this.#parts.liveKeys.hitsOf(key);
    const hidden = this.#parts.library().hidden(hits);
    return hits.filter((_, at) => !hidden[at]);
  }

  async #entriesOf(hits: readonly LiveHit[]): Promise<SourceEntry[]> {
    const entries: SourceEntry[] = [];
    for (const { slug, entry } of hits) {
      const upstream = this.#parts.sources.find(slug);
      if (!upstream) continue;
      const book = isBook(entry) ? entry : await this.#bookInFolder(upstream, entry);
      entries.push({ ...slugsOf(upstream.source), entry: book });
    }
    return entries;
  }

  async #bookInFolder(upstream: Upstream, folder: Entry): Promise<Entry> {
    const url = folderLink(folder)?.href ?? refuseKey();
    const { page } = await this.#parts.trees
      .read(upstream, url, { offset: 0, limit: MOST_EDITIONS })
      .catch((error: unknown) => Promise.reject(blame(upstream.source, error)));
    const [first, ...others] = page.items.filter(isBook);
    if (first && others.every(({ title }) => title === first.title)) return first;
    throw new RequestError(422, `“${folder.title}” is a folder. Open it and choose a book.`);
  }
}

function refuseKey(): never {
  throw new RequestError(404, 'There is no such book. Search for it again, and use its key.');
}
