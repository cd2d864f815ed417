import type { Library } from '../../aggregate/library/library.js';
import type { LivePages } from '../../aggregate/trees/live-pages.js';
import type { FeedHead, SourceTrees, TreePage } from '../../aggregate/trees/source-trees.js';
import { findListing } from '../../aggregate/trees/stored-listing.js';
import { RequestError } from '../../base/request-error.js';
import { isBook, isImage, isWholeFile, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Upstream } from '../../upstream/upstream.js';
import { Pagers } from './filtered-pager.js';
import { type CrawledTrees, HiddenFolders } from './hidden-folders.js';

export interface VisibleTrees extends CrawledTrees, Pick<SourceTrees, 'lists'> {
  /** The entry that has this link, on a page that was fetched for a reader and is still held. */
  liveEntry(upstream: Upstream, url: string): Entry | undefined;
}

export interface TreeParts {
  readonly trees: SourceTrees;
  readonly livePages: LivePages;
  snapshot(slug: string): Snapshot | undefined;
}

export function wholeTrees({ trees, livePages, snapshot }: TreeParts): VisibleTrees {
  return {
    isCrawled({ source }, url) {
      const stored = snapshot(source.slug);
      const listing = stored && findListing(stored, url);
      return listing?.pages[0] !== undefined && !listing.next;
    },
    read: (...args) => trees.read(...args),
    lists: (...args) => trees.lists(...args),
    liveEntry: (upstream, url) =>
      livePages
        .feedsOf(upstream)
        .flatMap(({ entries }) => entries)
        .find(({ links }) => links.some(({ href }) => href === url)),
  };
}

export interface Hiding {
  library(): Library;
  untilLoaded(): Promise<void>;
  revision(): string;
}

type Judge = (entries: readonly Entry[]) => boolean[];

/** The sources' own feeds without the books that `hide` names, and without what tells of them. */
export function treesWithout(hiding: Hiding, trees: VisibleTrees): VisibleTrees {
  const pagers = new Pagers();
  let known: { revision: string; folders: HiddenFolders } | undefined;
  return {
    ...trees,
    async read(upstream, url, window): Promise<TreePage> {
      await hiding.untilLoaded();
      const [library, revision] = [hiding.library(), hiding.revision()];
      if (known?.revision !== revision)
        known = { revision, folders: new HiddenFolders(library, trees) };
      const { folders } = known;
      const { slug, name } = upstream.source;
      const isCrawled = trees.isCrawled(upstream, url);
      const hidden: Judge = (entries) => library.hidden(entries.map((entry) => ({ slug, entry })));
      const { view, isAllHidden } = await pagers.of(revision, `${slug} ${url}`).read(
        window,
        (raw) => trees.read(upstream, url, raw),
        async (entries) => {
          const verdicts = isCrawled ? hiddenCrawled(entries, slug, library) : hidden(entries);
          for (const [at, entry] of entries.entries()) {
            if (!isBook(entry)) verdicts[at] ||= await folders.has(upstream, entry);
          }
          return verdicts;
        },
      );
      // Its title alone would name the book, the author or the series.
      if (isAllHidden && url !== upstream.source.url) {
        throw new RequestError(404, `${name} has no such page.`);
      }
      const { head, page, stored } = view;
      const items = page.items.map(uncounted);
      return { head: discreet(head, hidden), page: { ...page, items }, stored };
    },
  };
}

/** A crawled book is looked up by its file, which is many times quicker than asking the query. */
function hiddenCrawled(entries: readonly Entry[], slug: string, library: Library): boolean[] {
  const known = entries.map(({ links }) => {
    const url = links.find(isWholeFile)?.href;
    if (url === undefined) return undefined;
    return library.bookOfFile(slug, url) ? false : library.hidesFile(slug, url) || undefined;
  });
  const unknown = entries.filter((_, at) => known[at] === undefined);
  const asked = library.hidden(unknown.map((entry) => ({ slug, entry }))).values();
  return known.map((verdict) => verdict ?? asked.next().value ?? true);
}

/** What a source says of a folder is its count or its best-known books, hidden ones included. */
function uncounted(entry: Entry): Entry {
  const links = entry.links.map(withoutCount);
  if (isBook(entry)) return { ...entry, links };
  // A folder's picture is the cover of some book in it.
  const plain = links.filter((link) => !isImage(link));
  return { ...entry, description: undefined, links: plain };
}

function discreet(head: FeedHead, hidden: Judge): FeedHead {
  const shown = <T extends { readonly title?: string; readonly href: string }>(
    targets: readonly T[],
  ): T[] => {
    const titled = targets.filter(({ title }) => title);
    const isHidden = hidden(titled.map(asFolder));
    const dropped = new Set(titled.filter((_, at) => isHidden[at]));
    return targets.filter((target) => !dropped.has(target)).map(withoutCount);
  };
  return {
    ...head,
    subtitle: undefined,
    links: shown(head.links),
    facets: head.facets
      .map(({ title, facets }) => ({ title, facets: shown(facets) }))
      .filter(({ facets }) => facets.length > 0),
  };
}

function asFolder({ title = '', href }: Pick<Link, 'title' | 'href'>): Entry {
  return { id: href, title, links: [{ rel: Rel.subsection, href }] };
}

function withoutCount<T extends object>(target: T): T {
  return 'count' in target ? { ...target, count: undefined } : target;
}
