import { plural } from '../../base/plural.js';
import type { ServedFeed } from '../../catalog/catalog.js';
import { FILTERS } from '../../catalog/feeds/book-facets.js';
import { searchPath } from '../../catalog/feeds/frame.js';
import type { Source } from '../../config/config.js';
import { findLink, isBook, Rel } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site, searchBox } from '../layout.js';
import { emptiedByReader, howToFill, noHits } from '../parts/empty-list.js';
import { type Display, entryList, furtherLinks, inGroups, section } from '../parts/entries.js';
import { facetPanel, filterChips, letterBar } from '../parts/facets.js';
import { notice } from '../parts/notice.js';
import { pager, range, topPager } from '../parts/pager.js';
import { doneButtons } from '../parts/shelf-controls.js';
import { trail } from '../parts/trail.js';

export interface Listing {
  /** The pattern of its path, as in `FEED_ROUTES`. */
  readonly route: string;
  /** The source that is being browsed or searched. */
  readonly source?: Pick<Source, 'slug' | 'name'>;
  /** Present on a page of search hits, even if empty. */
  readonly query?: string;
  /** Whether the server keeps readers' places in books. */
  readonly keepsPlaces: boolean;
  /** A button beside the heading. */
  readonly action?: Content;
}

const DISPLAYS: Readonly<Record<string, Display>> = {
  '/search': 'rows',
  '/search/:slug': 'rows',
  '/source/:slug{/*path}': 'tree',
  '/feed/:slug/:sealed': 'tree',
  '/series': 'series',
  '/reading': 'picks',
  '/for-you': 'picks',
  '/book/:id/similar': 'picks',
};

export function listPage(site: Site, feed: ServedFeed, listing: Listing): Html {
  const { facets, filters = [] } = feed;
  const display = DISPLAYS[listing.route] ?? 'covers';
  const buttons =
    listing.route === '/reading' ? (book: string) => doneButtons(site, book) : undefined;
  const sections = inGroups(feed.entries).map(({ group, entries }) =>
    group ? section(group, entryList(entries, display)) : entryList(entries, display, buttons),
  );
  const related = furtherLinks(feed.links);
  const hasFacets = sections.length > 0 || filters.length > 0 || display === 'tree';
  return layout(
    site,
    { title: feed.title, feed, search: searchFrom(site, feed, listing) },
    html`<div class="heading">
      ${trail(site.hrefs, feed.trail)}
      ${listing.action}
      <h1><bdi>${feed.title}</bdi></h1>
      <p class="muted">${extent(feed)}</p>
      ${filterChips(filters)}
      ${subtitle(site, feed)}
    </div>
    ${hasFacets && facetPanel(facets, filters)}
    <div class="results">
      ${letterBar(facets)}
      ${topPager(feed)}
      ${sections.length > 0 ? sections : whyEmpty(site, feed, listing)}
      ${pager(feed)}
      ${related.length > 0 && html`<p class="related">${related}</p>`}
    </div>`,
  );
}

/** A new search keeps the filters that a search has too. */
function searchFrom({ hrefs }: Site, feed: ServedFeed, { source, query }: Listing): Html {
  const kept = (feed.filters ?? []).filter(({ parameter }) =>
    FILTERS.some((filter) => filter === parameter),
  );
  const scope = [source?.name, ...kept.map(({ title }) => title)].filter(Boolean).join(', ');
  return searchBox({
    action: hrefs.feed(searchPath(source?.slug)),
    label: scope ? `Search ${scope}` : undefined,
    query,
    kept,
  });
}

function extent(feed: Feed): string {
  const { entries, paging } = feed;
  if (entries.length === 0 || entries.length !== paging?.total) return range(feed);
  return entries.every(isBook) ? plural(entries.length, 'book') : '';
}

/** Without notices, a subtitle is a source's own remark. */
function subtitle({ hrefs, isOwner }: Site, feed: ServedFeed): Content {
  if (!feed.notices) return feed.subtitle && html`<p dir="auto">${feed.subtitle}</p>`;
  const { guess, missing } = feed.notices;
  const again = html`<a href="${findLink(feed, Rel.self)?.href}">Search again</a>`;
  const status = isOwner && html` or <a href="${hrefs.feed('/status')}">see the status</a>`;
  return [
    guess && notice('info', guess),
    missing && notice('warning', html`${missing} ${again}${status}.`),
  ];
}

function whyEmpty(site: Site, feed: ServedFeed, listing: Listing): Content {
  const { route, query, source, keepsPlaces } = listing;
  const byReader = emptiedByReader(feed);
  if (byReader) return byReader;
  if (query === undefined) return howToFill(site, feed, route, keepsPlaces);
  return noHits(site, query, source !== undefined);
}
