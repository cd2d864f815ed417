import type { Book } from '../../aggregate/library/library.js';
import type { TreePage } from '../../aggregate/trees/source-trees.js';
import { RequestError } from '../../base/request-error.js';
import { findLink, isBook, isImage, isWholeFile, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import type { Window } from '../../pagination/window.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import {
  type Sealing,
  sealEntry,
  sealedFeedPath,
  sealFeedHref,
  sealLinks,
} from '../../proxy/links/seal-entry.js';
import { blame } from '../../upstream/blame.js';
import type { Upstream } from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { Catalog, FeedRequest, FeedRoute, ServedFeed } from '../catalog.js';
import { feedInQuery, urlInPath } from '../reachable-url.js';
import { listed } from './book-entries.js';
import { ORDERS } from './book-facets.js';
import { shelveLinks } from './book-links.js';
import { frame } from './frame.js';
import { windowOf } from './page-size.js';
import { pickedList } from './picked-list.js';
import { SourceTrail } from './source-trail.js';

/** On a web page: the link from a source's own entry to the merged book's page. */
export const BOOK_PAGE = 'canonical';

const UNPAGED = 5000;
/** To put a source's feed in another order, all of it has to be read. */
const LONGEST_REORDERED = 1000;
const OWN_ORDER = 'As listed';

/** We page and search a source's feeds ourselves, so its own links for that are replaced. */
const REPLACED: ReadonlySet<string> = new Set([
  Rel.self,
  Rel.start,
  Rel.up,
  Rel.search,
  Rel.first,
  Rel.previous,
  Rel.next,
  Rel.last,
]);

export const sourcePath: FeedRoute = async (catalog, request) => {
  const upstream = catalog.sources.get(request.params.slug ?? '');
  const isExternal = /^ext\/?$/.test(request.params.path ?? '') && request.query.has('url');
  const url = await (isExternal ? feedInQuery : urlInPath)(catalog, upstream, request);
  return sourceFeed(catalog, request, upstream, url);
};

export const sealedFeed: FeedRoute = async (catalog, request) => {
  const upstream = catalog.sources.get(request.params.slug ?? '');
  const { source } = upstream;
  const { url } = catalog.sealer.open(source, 'feed', request.params.sealed ?? '');
  if (request.query.get('sort') === 'new') return newestIn(catalog, request, upstream, url);
  return sourceFeed(catalog, request, upstream, url).catch((error: unknown) => {
    // Some sources' `up` links lead nowhere, as Calibre's do from an author or a tag.
    const isBrokenUp = request.query.has('up') && error instanceof RequestError;
    if (isBrokenUp && error.status === 404)
      return sourceFeed(catalog, request, upstream, source.url);
    throw error;
  });
};

async function sourceFeed(
  catalog: Catalog,
  request: FeedRequest,
  upstream: Upstream,
  url: string,
): Promise<ServedFeed> {
  const { source } = upstream;
  const { hrefs, query } = request;
  const window = windowOf(request, source.pageSize || UNPAGED);
  const { head, page, stored } = await read(catalog, upstream, url, window);
  const sealing = { source, sealer: catalog.sealer, hrefs };
  const { way, ...heading } = headingOf(request, sealing, url, head.title);
  const isRoot = url === source.url;
  const ownUp = isRoot || query.has('entry') ? undefined : findLink(head, Rel.up)?.href;
  const hasOwnUp = ownUp !== undefined && ownUp !== source.url;

  const hasBooks = page.items.some(isBook);
  const canReorder = isRoot || (hasBooks && (page.total ?? 0) <= LONGEST_REORDERED);
  const newest = isRoot
    ? hrefs.feed('/new', { source: source.slug })
    : hrefs.feed(heading.path, { ...heading.parameters, sort: 'new' });
  const newestFirst =
    canReorder && isCrawled(catalog, upstream, stored && hasBooks) ? newest : undefined;
  const orders = [
    { title: OWN_ORDER, href: hrefs.feed(heading.path, heading.parameters), active: true },
    { title: ORDERS.new.title, href: newest },
  ];
  const facets = head.facets.map(({ title, facets }) => ({
    title,
    facets: facets.map((one) => ({ ...one, href: way.beside(sealFeedHref(one.href, sealing)) })),
  }));
  const webLinks = await webLinksOf(catalog, upstream, hrefs, page.items);
  const shown = (entry: Entry): Entry => {
    const sealed = way.extend(sealEntry(entry, sealing));
    const more = webLinks.get(entry);
    return more ? { ...sealed, links: [...sealed.links, ...more] } : sealed;
  };
  const isKept = (link: Link): boolean =>
    !REPLACED.has(link.rel) && !isImage(link) && !(newestFirst && link.rel === Rel.sortNew);
  return frame(catalog, request, {
    ...heading,
    subtitle: head.subtitle,
    kind: hasBooks ? 'acquisition' : 'navigation',
    up: hasOwnUp ? hrefs.feed(sealedFeedPath(ownUp, sealing), { up: 'true' }) : undefined,
    links: sealLinks(head.links.filter(isKept), sealing),
    facets: hasBooks && newestFirst ? [...facets, { title: 'Order', facets: orders }] : facets,
    newestFirst,
    page: { ...page, items: page.items.map(shown) },
    volatile: !stored,
  });
}

/** Only crawled books have a date of arrival. Stored ones are served before the library loads. */
function isCrawled({ library }: Catalog, { source }: Upstream, hasStoredBooks: boolean): boolean {
  return hasStoredBooks || library().countIn(source.slug) > 0;
}

/** On a web page, a book of the library links to its page, and any other to where it is shelved. */
async function webLinksOf(
  catalog: Catalog,
  upstream: Upstream,
  hrefs: Hrefs,
  entries: readonly Entry[],
): Promise<Map<Entry, Link[]>> {
  const links = new Map<Entry, Link[]>();
  if (hrefs.format !== 'html') return links;
  for (const entry of entries) {
    const book = bookOf(catalog, upstream, entry);
    if (book) links.set(entry, [{ rel: BOOK_PAGE, href: hrefs.feed(`/book/${book.id}`) }]);
  }
  const others = entries.filter((entry) => isBook(entry) && !links.has(entry));
  const keys = await catalog.books.keysOf(upstream.source.slug, others);
  for (const [at, entry] of others.entries()) links.set(entry, shelveLinks(keys[at], hrefs));
  return links;
}

/** The crawled books of one of a source's feeds, by their arrival in the library. */
async function newestIn(
  catalog: Catalog,
  request: FeedRequest,
  upstream: Upstream,
  url: string,
): Promise<ServedFeed> {
  const { source } = upstream;
  await catalog.untilLoaded();
  const window = { offset: 0, limit: LONGEST_REORDERED };
  const { head, page, stored } = await read(catalog, upstream, url, window);
  // A sync never comes back for a book that was missing below its newest one.
  if (page.items.length < Math.min(page.total ?? window.limit, window.limit)) {
    throw new RequestError(504, `${source.name} has not sent all of this list yet. Try again.`);
  }
  const books = page.items.flatMap((entry) => bookOf(catalog, upstream, entry) ?? []);
  const sealing = { source, sealer: catalog.sealer, hrefs: request.hrefs };
  return pickedList(catalog, request, {
    ...headingOf(request, sealing, url, head.title),
    books: [...new Map(books.map((book) => [book.id, listed(book)])).values()],
    order: OWN_ORDER,
    volatile: !stored,
  });
}

function bookOf(catalog: Catalog, { source }: Upstream, { links }: Entry): Book | undefined {
  const file = links.find(isWholeFile) ?? findLink({ links }, Rel.stream);
  return file && catalog.library().bookOfFile(source.slug, file.href);
}

function headingOf({ query, hrefs }: FeedRequest, sealing: Sealing, url: string, own: string) {
  const { source } = sealing;
  const isRoot = url === source.url;
  const path = sealedFeedPath(url, sealing);
  const title = (isRoot ? '' : query.get('entry') || own) || source.name;
  const here = isRoot ? undefined : { sealed: path.slice(path.lastIndexOf('/') + 1), name: title };
  const way = new SourceTrail(source, hrefs, here, query.get('trail'));
  return {
    path,
    title,
    way,
    parameters: way.parameters,
    trail: way.ancestors,
    searches: source.slug,
  };
}

function read(
  catalog: Catalog,
  upstream: Upstream,
  url: string,
  window: Window,
): Promise<TreePage> {
  const { source } = upstream;
  return catalog.trees.read(upstream, url, window).catch((error: unknown) => {
    const isGone =
      url !== source.url && error instanceof UpstreamError && error.details.status === 404;
    throw isGone ? new RequestError(404, `${source.name} has no such page.`) : blame(source, error);
  });
}
