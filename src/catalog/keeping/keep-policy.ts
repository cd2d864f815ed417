import type { Library } from '../../aggregate/library/library.js';
import type { LivePages } from '../../aggregate/trees/live-pages.js';
import { type Clock, DAY, SECOND, within } from '../../base/clock.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { formatOfName } from '../../opds/file-formats.js';
import { type Keepable, keptId } from '../../proxy/keep/kept-details.js';
import type { KeepPolicy } from '../../proxy/keep/kept-files.js';
import { lengthen, shorten } from '../../proxy/links/sealer.js';
import type { FileCopy } from '../../proxy/relay/one-copy.js';
import type { Collection } from '../../store/collection.js';
import { expiringCollection } from '../../store/expiring-collection.js';
import type { Store } from '../../store/store.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';
import { keepableFiles, keeps, listingOf } from './rules.js';
import type { Task } from './source-fetcher.js';

export interface PolicyParts extends Pick<Catalog, 'pages' | 'sources'> {
  readonly livePages: Pick<LivePages, 'feedsOf'>;
  readonly store: Store;
  readonly clock: Clock;
  library(): Library;
}

/** A download that its source didn't deliver. Part of the store format. */
interface AskedFile extends Omit<Keepable, 'pin'> {
  /** Relative to the source. */
  readonly url: string;
  readonly extension?: string;
}

const ASKED = { prefix: 'asked:', maxAge: 30 * DAY, most: 10_000 };
/** No download waits longer for the store. */
const PATIENCE = SECOND;

/** Says which downloads may be kept, and remembers those that readers asked for in vain. */
export class LibraryKeepPolicy implements KeepPolicy {
  /** The books that are shelved or wanted by hand. */
  pinned: ReadonlySet<string> = new Set();
  readonly asked: Collection<AskedFile>;
  readonly #parts: PolicyParts;

  constructor(parts: PolicyParts) {
    this.#parts = parts;
    this.asked = expiringCollection(ASKED, parts);
  }

  async keepable(file: FileCopy): Promise<Keepable | undefined> {
    const found = await within(this.#parts.clock, PATIENCE, this.#lookUp(file)).catch(() => {});
    return typeof found === 'object' ? found : undefined;
  }

  async fetchLater(file: FileCopy): Promise<boolean> {
    const keepable = await this.keepable(file);
    if (!keepable) return false;
    const { source } = file.upstream;
    const { book, listedAs } = keepable;
    const asked = {
      book,
      listedAs,
      url: shorten(source, file.url),
      extension: file.format?.extension,
    };
    const key = `${lastingSlugOf(source)}:${keptId('file', source, file.url)}`;
    const stored = this.asked.set(key, asked).then(() => true);
    return (await within(this.#parts.clock, PATIENCE, stored).catch(() => false)) === true;
  }

  /** What readers have asked of this source in vain. */
  async askedOf(upstream: Upstream): Promise<Task[]> {
    const { source } = upstream;
    if (source.keep === 'none') return [];
    const records = await this.asked.all(`${lastingSlugOf(source)}:`);
    return [...records].map(([key, { url: short, extension, ...listing }]) => {
      const url = lengthen(source, short);
      return {
        ...{ ...listing, upstream, url, kind: 'file', id: keptId('file', source, url) },
        ...{ format: formatOfName(`.${extension}`), isUrgent: true, thorough: true },
        pin: this.#isPinned({ upstream, url }, listing.book),
        isDue: () => true,
        forget: () => this.asked.set(key, undefined),
      };
    });
  }

  /** A link doesn't say whether it leads to a sample or a loan, so the entry that has it must. */
  async #lookUp(file: FileCopy): Promise<Keepable | undefined> {
    const { upstream, url } = file;
    const book = this.#parts.library().bookOfFile(upstream.source.slug, url);
    const [copies = []] = await copiesOf(this.#parts, [book]);
    for (const { entry } of copies.filter((copy) => copy.upstream === upstream)) {
      const link = keepableFiles(entry).find(({ href }) => href === url);
      if (!link) continue;
      return {
        book: book?.id,
        listedAs: listingOf(entry, link),
        pin: this.#isPinned(file, book?.id),
      };
    }
    const isListed = this.#parts.livePages
      .feedsOf(upstream)
      .flatMap(({ entries }) =>
        entries.filter(({ links }) => links.some(({ href }) => href === url)),
      )
      .some((entry) => keepableFiles(entry).some(({ href }) => href === url));
    return isListed ? { pin: false } : undefined;
  }

  #isPinned({ upstream, url }: FileCopy, book: string | undefined): boolean {
    return book !== undefined && (this.pinned.has(book) || keeps(upstream.source, 'all', url));
  }
}
