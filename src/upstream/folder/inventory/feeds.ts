import { DERIVED_VERSIONS } from '../../../base/derived-versions.js';
import { digest } from '../../../base/hash.js';
import type { Source } from '../../../config/config.js';
import { MediaType, Rel } from '../../../opds/links.js';
import type { Entry, Feed, Link } from '../../../opds/model.js';
import { byNumbers } from '../disk/file-names.js';
import { nameOf, shown } from '../disk/raw-path.js';
import { isInstalled } from '../optional-libraries.js';
import { type Urls, urlsBelow } from './addresses.js';
import type { Book } from './book.js';
import { bookEntry } from './book-entry.js';
import { type Folder, folderId, type Inventory } from './inventory.js';

/** `feed` is called only if the asker doesn't have this ETag already. */
export interface FeedPage {
  readonly etag: string;
  feed(): Feed;
}

const FOLDER_PAGE = 200;
const LONGEST_NEWEST_PAGE = 300;
/** A book whose id ends like this, as one in 128 does, starts a page of the newest books. */
const STARTS_A_PAGE = /0[01]$/;
const NEWEST = 'All books, newest first';

/** The feeds of one inventory. */
export class Feeds {
  readonly #source: Source;
  readonly #inventory: Inventory;
  readonly #urls: Urls;
  readonly #contents = new Map<Folder, readonly (Folder | Book)[]>();
  #positions: Map<string, number> | undefined;

  constructor(source: Source, inventory: Inventory) {
    this.#source = source;
    this.#inventory = inventory;
    this.#urls = urlsBelow(source.url);
  }

  get rootEtag(): string {
    return this.#etag(this.#inventory.version);
  }

  /** Without an id, the root. */
  folder(id: string | undefined, page: number): FeedPage | undefined {
    const folder = this.#inventory.folders.get(id ?? folderId(''));
    return folder && { etag: this.rootEtag, feed: () => this.#folderFeed(folder, id, page) };
  }

  /** Pages start at books chosen by their ids, so that a change alters only the page that it is on. */
  newest(from: string | undefined): FeedPage | undefined {
    const { newest } = this.#inventory;
    this.#positions ??= new Map(newest.map(({ id }, at) => [id, at]));
    const start = from ? this.#positions.get(from) : 0;
    if (start === undefined) return undefined;
    const ahead = newest.slice(start, start + LONGEST_NEWEST_PAGE);
    const length = ahead.findIndex(({ id }, at) => at > 0 && STARTS_A_PAGE.test(id));
    const books = length < 0 ? ahead : ahead.slice(0, length);
    const next = newest[start + books.length]?.id;
    const total = from ? undefined : newest.length;
    return {
      etag: this.#etag(`${total} ${next} ${books.map(({ revision }) => revision)}`),
      feed: () => ({
        ...head(this.#urls.newest(), NEWEST, nextLink(next && this.#urls.newest(next))),
        paging: { total },
        entries: books.map((book) => bookEntry(book, this.#urls)),
      }),
    };
  }

  #etag(content: string): string {
    const { entries, fileMetadata } = DERIVED_VERSIONS;
    const edition = [entries, fileMetadata, isInstalled('sharp'), this.#source.name];
    return `"${digest(`${edition} ${content}`)}"`;
  }

  #folderFeed(folder: Folder, id: string | undefined, page: number): Feed {
    const urls = this.#urls;
    const contents = this.#contentsOf(folder);
    const end = (page + 1) * FOLDER_PAGE;
    const entries = contents
      .slice(page * FOLDER_PAGE, end)
      .map((item) => ('files' in item ? bookEntry(item, urls) : folderEntry(item, urls)));
    const next = nextLink(end < contents.length ? urls.folder(id, page + 1) : undefined);
    if (folder.path) {
      const title = shown(nameOf(folder.path));
      return { ...head(urls.folder(id), title, next), paging: { total: contents.length }, entries };
    }
    const newest = { href: urls.newest(), type: MediaType.acquisition, title: NEWEST };
    const links = [...next, { rel: Rel.crawlable, ...newest }, { rel: Rel.sortNew, ...newest }];
    const paging = { total: contents.length };
    return { ...head(urls.folder(id), this.#source.name, links), paging, entries };
  }

  /** Folders and then books, each by name, as a file manager shows them. */
  #contentsOf(folder: Folder): readonly (Folder | Book)[] {
    const contents = this.#contents.get(folder) ?? [
      ...byName(folder.folders, ({ path }) => path),
      ...byName(folder.books, ({ files }) => files[0].path),
    ];
    this.#contents.set(folder, contents);
    return contents;
  }
}

function byName<T>(items: readonly T[], pathOf: (item: T) => string): T[] {
  return items
    .map((item) => ({ item, name: shown(nameOf(pathOf(item))).replace(/\.\p{L}\w*$/u, '') }))
    .sort((a, b) => byNumbers(a.name, b.name))
    .map(({ item }) => item);
}

function head(id: string, title: string, links: readonly Link[]): Omit<Feed, 'entries'> {
  return { id, title, links, facets: [] };
}

function nextLink(href: string | undefined): Link[] {
  return href ? [{ rel: Rel.next, href, type: MediaType.acquisition }] : [];
}

function folderEntry(folder: Folder, urls: Urls): Entry {
  const href = urls.folder(folderId(folder.path));
  const type = folder.books.length > 0 ? MediaType.acquisition : MediaType.navigation;
  return {
    id: href,
    title: shown(nameOf(folder.path)),
    links: [
      { rel: Rel.subsection, href, type, count: folder.folders.length + folder.books.length },
    ],
  };
}
