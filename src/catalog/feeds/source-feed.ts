import { RequestError } from '../../base/request-error.js';
import { findLink, isBook, isImage, Rel } from '../../opds/links.js';
import type { Link } from '../../opds/model.js';
import {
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
import { frame } from './frame.js';
import { windowOf } from './page-size.js';

const UNPAGED = 5000;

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
  const { url } = catalog.sealer.open(upstream.source, 'feed', request.params.sealed ?? '');
  return sourceFeed(catalog, request, upstream, url);
};

async function sourceFeed(
  catalog: Catalog,
  request: FeedRequest,
  upstream: Upstream,
  url: string,
): Promise<ServedFeed> {
  const { source } = upstream;
  const isRoot = url === source.url;
  const window = windowOf(request, source.pageSize || UNPAGED);
  const { head, page, stored } = await catalog.trees
    .read(upstream, url, window)
    .catch((error: unknown) => {
      const isGone = !isRoot && error instanceof UpstreamError && error.details.status === 404;
      throw isGone
        ? new RequestError(404, `${source.name} has no such page.`)
        : blame(source, error);
    });

  const sealing = { source, sealer: catalog.sealer, hrefs: request.hrefs };
  const isKept = (link: Link): boolean => !REPLACED.has(link.rel) && !isImage(link);
  return frame(catalog, request, {
    path: sealedFeedPath(url, sealing),
    title: (isRoot ? '' : head.title) || source.name,
    subtitle: head.subtitle,
    kind: page.items.some(isBook) ? 'acquisition' : 'navigation',
    up: isRoot ? undefined : sealFeedHref(findLink(head, Rel.up)?.href ?? source.url, sealing),
    searches: source.slug,
    links: sealLinks(head.links.filter(isKept), sealing),
    facets: head.facets.map(({ title, facets }) => ({
      title,
      facets: facets.map((facet) => ({ ...facet, href: sealFeedHref(facet.href, sealing) })),
    })),
    page: { ...page, items: page.items.map((entry) => sealEntry(entry, sealing)) },
    volatile: !stored,
  });
}
