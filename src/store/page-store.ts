import { createHash } from 'node:crypto';
import { fingerprint } from '../base/hash.js';
import { lastingSlugOf, type OfSource } from '../base/lasting-slug.js';
import { entryIdentity } from '../opds/entry-identity.js';
import { folderLink, isBook } from '../opds/links.js';
import type { Entry, Feed } from '../opds/model.js';
import { RereadCache } from './reread-cache.js';
import { type Records, type Store, StoreError } from './store.js';

/** What a crawl needs of a page that hasn't changed, and a reader of any page, but the entries. */
export interface PageHead {
  readonly feed: Omit<Feed, 'entries'>;
  /** The fingerprint of each entry's identity. */
  readonly identities: readonly number[];
  /** Positions of the entries that are books. */
  readonly books: readonly number[];
  readonly folders: readonly { readonly title: string; readonly href: string }[];
  /** The feeds of which its groups are samples. */
  readonly groups?: readonly string[];
}

/** An entry as it is stored. */
export interface Line {
  readonly entry: Entry;
  readonly json: string;
  readonly identity: number;
}

export interface PageContent {
  readonly key: string;
  readonly head: PageHead;
  readonly chunks: readonly string[];
}

export interface PageAddress extends OfSource {
  readonly key: string;
}

export interface EntryAddress extends PageAddress {
  readonly position: number;
}

/** Part of the store format. Small, because a merged shelf takes each book from another page. */
const ENTRIES_PER_CHUNK = 10;
const CHUNKS_PER_QUERY = 50;
const CACHE_BYTES = 12 * 2 ** 20;

/** A page whose key starts with this belongs to no crawl, so it lies where no crawl sweeps. */
export const RETAINED = 'retained-';

/** Every record of a page starts with this, also those that other modules derive from it. */
export function pagePrefix(page: PageAddress): string {
  const area = page.key.startsWith(RETAINED) ? RETAINED : '';
  return `${area}page:${lastingSlugOf(page)}:${page.key}:`;
}

/** Whether these store keys include all that was written for a page of `count` entries. */
export function holdsPage(keys: ReadonlySet<string>, page: PageAddress, count: number): boolean {
  for (let position = 0; position < count; position += ENTRIES_PER_CHUNK) {
    if (!keys.has(chunkKey({ ...page, position }))) return false;
  }
  return keys.has(headKey(page));
}

/** Crawled pages. A page is named by its content, so it never changes and is safe to cache. */
export class PageStore {
  readonly #store: Store;
  readonly #cache = new RereadCache<string>(CACHE_BYTES, (text) => 2 * text.length + 1);

  constructor(store: Store) {
    this.#store = store;
  }

  /** `slug` is the lasting one. */
  async write(slug: string, { entries, ...feed }: Feed): Promise<PageContent> {
    const content = pageContent(feed, entries.map(lineOf));
    await this.put(slug, content);
    return content;
  }

  /** `beside` names further records of the page, which go when it does. */
  async put(slug: string, { key, head, chunks }: PageContent, beside: Records = []): Promise<void> {
    const prefix = pagePrefix({ slug, key });
    const named: Records = [
      ...chunks.map((chunk, index) => [`${index}`, chunk] as const),
      ...beside,
      ['head', JSON.stringify(head)],
    ];
    const records: Records = named.map(([name, text]) => [prefix + name, text]);
    for (let at = 0; at < records.length; at += CHUNKS_PER_QUERY) {
      await this.#store.set(records.slice(at, at + CHUNKS_PER_QUERY));
    }
  }

  async head(page: PageAddress): Promise<PageHead> {
    const key = headKey(page);
    const texts = await this.#readCached([key]);
    return JSON.parse(required(texts.get(key))) as PageHead;
  }

  /** For a pass over a listing, in batches. It leaves the cache to readers. */
  async *heads<Page extends PageAddress>(pages: readonly Page[]): AsyncGenerator<[Page, PageHead]> {
    for (let at = 0; at < pages.length; at += CHUNKS_PER_QUERY) {
      const batch = pages.slice(at, at + CHUNKS_PER_QUERY);
      const texts = await this.#store.getMany(batch.map(headKey));
      for (const [number, page] of batch.entries()) {
        yield [page, JSON.parse(required(texts[number])) as PageHead];
      }
    }
  }

  /** For a reader's page: one round trip, and only the entries asked for are parsed. */
  async entries(addresses: readonly EntryAddress[]): Promise<Entry[]> {
    const chunks = await this.#readCached(addresses.map(chunkKey));
    return addresses.map((address) => {
      const at = address.position % ENTRIES_PER_CHUNK;
      const lines = required(chunks.get(chunkKey(address))).split('\n', at + 1);
      return JSON.parse(required(lines[at])) as Entry;
    });
  }

  /** For a pass over a whole page, in batches. It leaves the cache to readers. */
  async *scan(page: PageAddress, count: number): AsyncGenerator<Entry[]> {
    const keys: string[] = [];
    for (let position = 0; position < count; position += ENTRIES_PER_CHUNK) {
      keys.push(chunkKey({ ...page, position }));
    }
    for (let at = 0; at < keys.length; at += CHUNKS_PER_QUERY) {
      const chunks = await this.#store.getMany(keys.slice(at, at + CHUNKS_PER_QUERY));
      const lines = chunks.flatMap((chunk) => required(chunk).split('\n'));
      yield lines.map((line) => JSON.parse(line) as Entry);
    }
  }

  async #readCached(keys: readonly string[]): Promise<Map<string, string | undefined>> {
    const texts = new Map(keys.map((key) => [key, this.#cache.get(key)]));
    const missing = [...texts.keys()].filter((key) => texts.get(key) === undefined);
    if (missing.length === 0) return texts;
    const read = await this.#store.getMany(missing);
    missing.forEach((key, index) => {
      const text = read[index];
      texts.set(key, text);
      if (text !== undefined) this.#cache.set(key, text);
    });
    return texts;
  }
}

export function lineOf(entry: Entry): Line {
  return { entry, json: JSON.stringify(entry), identity: fingerprint(entryIdentity(entry)) };
}

export function pageContent(feed: PageHead['feed'], lines: readonly Line[]): PageContent {
  // Many servers stamp a feed with the time of the request, which is no change.
  const content = createHash('sha256').update(JSON.stringify({ ...feed, updated: undefined }));
  const chunks: string[] = [];
  for (let at = 0; at < lines.length; at += ENTRIES_PER_CHUNK) {
    const batch = lines.slice(at, at + ENTRIES_PER_CHUNK);
    chunks.push(batch.map(({ json }) => json).join('\n'));
  }
  for (const chunk of chunks) content.update(chunk);
  return { key: content.digest('hex').slice(0, 20), head: headOf(feed, lines), chunks };
}

function headOf(feed: PageHead['feed'], lines: readonly Line[]): PageHead {
  const identities = lines.map(({ identity }) => identity);
  const books = lines.flatMap(({ entry }, position) => (isBook(entry) ? position : []));
  const folders = lines.flatMap(({ entry }) => {
    const href = folderLink(entry)?.href;
    return href === undefined ? [] : { title: entry.title, href };
  });
  const groups = [...new Set(lines.flatMap(({ entry }) => entry.group?.href ?? []))];
  return { feed, identities, books, folders, ...(groups.length > 0 && { groups }) };
}

function headKey(page: PageAddress): string {
  return `${pagePrefix(page)}head`;
}

function chunkKey(address: EntryAddress): string {
  return `${pagePrefix(address)}${Math.floor(address.position / ENTRIES_PER_CHUNK)}`;
}

function required(text: string | undefined): string {
  if (text === undefined) throw new StoreError('a stored page is missing; refresh its source');
  return text;
}
