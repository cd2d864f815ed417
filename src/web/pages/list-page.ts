import { plural } from '../../base/plural.js';
import type { ServedFeed } from '../../catalog/catalog.js';
import { searchPath } from '../../catalog/feeds/frame.js';
import type { Source } from '../../config/config.js';
import { findLink, isBook, Rel } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site, searchBox } from '../layout.js';
import { type Display, entryList, furtherLinks, inGroups, section } from '../parts/entries.js';
import { facetPanel } from '../parts/facets.js';
import { emptyState, notice } from '../parts/notice.js';
import { pager, range } from '../parts/pager.js';

export interface Listing {
  readonly display: Display;
  /** The source that is being browsed or searched. */
  readonly source?: Pick<Source, 'slug' | 'name'>;
  /** Present on a page of search hits, even if empty. */
  readonly query?: string;
}

const EXAMPLES = [
  ['author:austen', 'One field: also title, series, subject, publisher, language, isbn'],
  ['"time machine"', 'These words in this order'],
  ['holmes -memoirs', 'Without a word'],
  ['frank*', 'Words that start this way'],
  ['year:[1900 TO 1950]', 'Published in these years'],
] as const;

export function listPage(site: Site, feed: ServedFeed, listing: Listing): Html {
  const { hrefs } = site;
  const { source, query, display } = listing;
  const action = hrefs.feed(searchPath(source?.slug));
  const search = searchBox({ action, query, label: source && `Search ${source.name}` });
  const sections = inGroups(feed.entries).map(({ group, entries }) =>
    group ? section(group, entryList(entries, display)) : entryList(entries, display),
  );
  const related = furtherLinks(feed.links);
  const hasFacets = feed.facets.length > 0 && (sections.length > 0 || isFiltered(feed));
  return layout(
    site,
    { title: feed.title, feed, search },
    html`<div class="heading">
      ${trail(site, feed, listing)}
      <h1><bdi>${feed.title}</bdi></h1>
      <p class="muted">${extent(feed)}</p>
      ${subtitle(site, feed)}
    </div>
    ${hasFacets && facetPanel(feed.facets)}
    <div class="results">
      ${sections.length > 0 ? sections : nothingHere(site, feed, listing)}
      ${pager(feed)}
      ${related.length > 0 && html`<p class="related">${related}</p>`}
    </div>`,
  );
}

function trail({ hrefs }: Site, feed: Feed, { source }: Listing): Html {
  const home = hrefs.feed('');
  const up = findLink(feed, Rel.up)?.href ?? home;
  const isSource = source && up === hrefs.feed(`/source/${source.slug}/`);
  const parent = isSource ? html`<bdi>${source.name}</bdi>` : 'Up one level';
  return html`<p class="trail"><a href="${up}">‹ ${up === home ? 'Library' : parent}</a></p>`;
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

function isFiltered({ facets }: Feed): boolean {
  return facets.some((group) => group.facets[0]?.active === false);
}

function nothingHere({ hrefs }: Site, feed: Feed, { query, source }: Listing): Content {
  if (feed.paging?.offset) return emptyState('The list ends before this page', 'Go back a page.');
  if (isFiltered(feed)) return emptyState('No book fits these filters', 'Try leaving one out.');
  if (query === undefined) {
    const library = html`<a href="${hrefs.feed('')}">the library</a>`;
    return emptyState('Nothing here yet', html`Try a search, or look around ${library}.`);
  }
  const everywhere =
    source && html` Or <a href="${hrefs.feed('/search', { q: query })}">search all sources</a>.`;
  const examples = EXAMPLES.map(
    ([q, meaning]) => html`<dt><code>${q}</code></dt><dd>${meaning}</dd>`,
  );
  return [
    query
      ? emptyState('No books found', html`Check the spelling, or use fewer words.${everywhere}`)
      : emptyState('What are you looking for?', 'A few words of a title or a name will do.'),
    html`<dl class="examples">${examples}</dl>`,
  ];
}
