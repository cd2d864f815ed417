import { digest } from '../../base/hash.js';
import { MediaType, Rel } from '../../opds/links.js';
import type { Entry, FacetGroup, Link } from '../../opds/model.js';
import { neighbours, type Page } from '../../pagination/window.js';
import type { FeedKind, Hrefs, Parameters } from '../../proxy/links/hrefs.js';
import type { Catalog, FeedRequest, ServedFeed } from '../catalog.js';
import { unmixed } from './koreader-sync.js';
import { trimmedFor } from './page-size.js';

/** Where one of our feeds is, in any format. */
export interface Address {
  readonly path: string;
  readonly parameters?: Parameters;
}

export interface Content
  extends Address,
    Pick<ServedFeed, 'title' | 'subtitle' | 'notices' | 'trail' | 'filters' | 'volatile'> {
  readonly kind: FeedKind;
  readonly page: Page<Entry>;
  readonly facets?: readonly FacetGroup[];
  readonly links?: readonly Link[];
  /** The parent's href, if it is neither the end of the trail nor the root. */
  readonly up?: string;
  /** The slug of the source that its search box searches; all by default. */
  readonly searches?: string;
  /** The href of the same books in the order that a reader can sync. */
  readonly newestFirst?: string;
}

/** Adds what every feed has: its id, and links to itself, its neighbours and the search. */
export function frame(catalog: Catalog, request: FeedRequest, content: Content): ServedFeed {
  const { hrefs } = request;
  const { path, parameters, page, trail, newestFirst } = content;
  const limit = request.query.get('limit') ? String(page.limit) : undefined;
  const pageLink = (rel: string, offset: number, rest?: string): Link => ({
    rel,
    href: hrefs.feed(path, {
      ...parameters,
      offset: offset ? String(offset) : undefined,
      limit,
      rest,
    }),
    type: hrefs.feedType(content.kind),
  });
  const root = { href: hrefs.feed(''), type: hrefs.feedType('navigation') };
  const updated = new Date(catalog.changedAt()).toISOString();
  const up = content.up ?? trail?.at(-1)?.href ?? root.href;
  // The root is never synced, and its books are samples in groups.
  const { entries, hasRest } = path ? unmixed(request, page.items) : { entries: page.items };
  const paging = neighbours(page)
    .filter(([rel]) => !hasRest || rel !== Rel.next)
    .map(([rel, offset]) => pageLink(rel, offset));
  const sorted = { rel: Rel.sortNew, title: 'Newest first', type: hrefs.feedType('acquisition') };
  return trimmedFor(request, {
    id: idOf(content),
    title: content.title,
    subtitle: content.subtitle,
    notices: content.notices,
    trail,
    filters: content.filters,
    updated,
    links: [
      pageLink(Rel.self, page.offset),
      { ...root, rel: Rel.start, title: catalog.server.title },
      ...(path ? [{ ...root, rel: Rel.up, href: up }] : []),
      ...searchLinks(hrefs, content.searches),
      ...paging,
      ...(hasRest ? [pageLink(Rel.next, page.offset, 'true')] : []),
      ...(newestFirst ? [{ ...sorted, href: newestFirst }] : []),
      ...(content.links ?? []),
    ],
    facets: content.facets ?? [],
    entries: entries.map((entry) => (entry.updated ? entry : { ...entry, updated })),
    paging: { total: page.total, offset: page.offset, limit: page.limit },
    volatile: content.volatile,
  });
}

export interface Folder extends Address {
  readonly title: string;
  readonly description?: string;
  readonly kind: FeedKind;
  readonly count?: number;
}

export function folderEntry(hrefs: Hrefs, folder: Folder): Entry {
  const { title, description, path, parameters, kind, count } = folder;
  const href = hrefs.feed(path, parameters);
  return {
    id: idOf(folder),
    title,
    description,
    links: [{ rel: Rel.subsection, href, type: hrefs.feedType(kind), count }],
  };
}

export function searchTemplate(hrefs: Hrefs, slug?: string): string {
  const variable = hrefs.format === 'opds2' ? '{?query}' : '?q={searchTerms}';
  return hrefs.feed(searchPath(slug)) + variable;
}

export function searchPath(slug?: string): string {
  return slug ? `/search/${slug}` : '/search';
}

/** Some readers need the description, some the template. In OPDS 2, KOReader takes the last link. */
function searchLinks(hrefs: Hrefs, slug?: string): Link[] {
  const description = hrefs.resource(`${searchPath(slug)}/opensearch.xml`);
  const type = hrefs.format === 'atom' ? 'application/atom+xml' : hrefs.feedType('acquisition');
  return [
    { rel: Rel.search, title: 'Search', href: description, type: MediaType.openSearch },
    { rel: Rel.search, title: 'Search', href: searchTemplate(hrefs, slug), type },
  ];
}

function idOf({ path, parameters }: Address): string {
  return `urn:opds-aggregator:feed:${digest(path + JSON.stringify(parameters ?? {}))}`;
}
