import { formatOf } from '../file-formats.js';
import { isAcquisition, isBook, isFeedType, isImage, MediaType, Rel } from '../links.js';
import type { Entry, Feed, Group, Link } from '../model.js';
import { compact, uniqueBy } from '../values/field-values.js';
import { UNTITLED } from '../values/stand-in-names.js';
import { asFeedLink, mayBeFeed, NO_REL } from './read-link.js';

// What both parsers do once links are read: settle what each one means in its place.

const PAGING_RELS = new Set<string>([Rel.first, Rel.previous, Rel.next, Rel.last]);
const NAVIGATION_REL = /subsection|^http:\/\/opds-spec\.org\/(?!facet|image|auth)/;
const NEVER_FOLDERS = new Set<string>([Rel.self, Rel.start, Rel.up, Rel.search, Rel.facet]);
const WEB_FORMATS = new Set(['html', 'xhtml', 'txt']);

/** Every member repeats its group's title. */
const LONGEST_GROUP_TITLE = 300;

/** Entries come with their links as read. Those with neither a title nor a link are left out. */
export function assembleFeed(feed: Feed): Feed {
  const links = feed.links.flatMap(feedLink);
  const entries: Entry[] = [];
  for (const entry of feed.entries) {
    if (!entry.title && !entry.links.length) continue;
    const crawlable = entry.links.find(({ rel }) => rel === Rel.crawlable);
    if (crawlable && mayBeFeed(crawlable)) links.push(asFeedLink(crawlable));
    entries.push(compact({ ...entry, title: entry.title || UNTITLED, links: entryLinks(entry) }));
  }
  return compact({ ...feed, links: uniqueBy(links, linkKey), entries });
}

export function groupOf(title: string | undefined, href: string | undefined): Group | undefined {
  return title ? compact({ title: title.slice(0, LONGEST_GROUP_TITLE), href }) : undefined;
}

function linkKey({ rel, href, type }: Link): string {
  return `${rel} ${href} ${type}`;
}

function feedLink(link: Link): Link[] {
  if (PAGING_RELS.has(link.rel)) return mayBeFeed(link) ? [asFeedLink(link)] : [];
  if (link.rel === Rel.search && mayBeFeed(link)) {
    if (link.href.includes('{')) return [asFeedLink(link)];
    if (!isFeedType(link.type)) return [{ ...link, type: MediaType.openSearch }];
  }
  return [link.rel === NO_REL ? { ...link, rel: Rel.alternate } : link];
}

function entryLinks(entry: Entry): Link[] {
  const links = withUnmarkedDownloads(entry);
  const folder = isBook({ ...entry, links }) ? undefined : findFolderLink(entry);
  const settled = links.map((link) => {
    if (link === folder) return asFeedLink(link, Rel.subsection);
    if (link.rel !== NO_REL && link.rel !== Rel.subsection) return link;
    return { ...link, rel: isFeedType(link.type) ? Rel.related : Rel.alternate };
  });
  // Calibre lists each cover twice, under the old rel and the new.
  return uniqueBy(settled, (link) => (isImage(link) ? `${link.rel} ${link.href}` : link));
}

/** Plain Atom feeds offer files as enclosures, and arXiv as related links. */
function withUnmarkedDownloads({ links }: Entry): readonly Link[] {
  if (links.some(isAcquisition)) return links;
  const isFolder = links.some(({ rel }) => rel === Rel.subsection);
  return links.map((link) => {
    if (isFolder || isFeedType(link.type)) return link;
    if (link.rel === 'enclosure') {
      const isPicture = link.type?.startsWith('image/') && !formatOf(link);
      return { ...link, rel: isPicture ? Rel.image : Rel.acquisition };
    }
    const isLoose = link.rel === NO_REL || link.rel === Rel.related || link.rel === Rel.alternate;
    return isLoose && isBookFile(link) ? { ...link, rel: Rel.acquisition } : link;
  });
}

/** A stated type outweighs the extension: the page about a file is often named after it. */
function isBookFile({ href, type }: Link): boolean {
  const format =
    type && !type.includes('octet-stream') ? formatOf({ href: '', type }) : formatOf({ href });
  return format !== undefined && !WEB_FORMATS.has(format.name);
}

function findFolderLink({ links, authors }: Entry): Link | undefined {
  const feeds = links.filter((link) => mayBeFeed(link) && !NEVER_FOLDERS.has(link.rel));
  const listings = feeds.filter(({ type }) => isFeedType(type) && !type?.includes('publication'));
  return (
    feeds.find(({ rel }) => rel === Rel.subsection) ??
    listings.find(({ rel }) => rel === NO_REL) ??
    feeds.find(({ rel }) => rel === NO_REL || NAVIGATION_REL.test(rel)) ??
    listings.find(({ rel }) => rel === Rel.alternate) ??
    // With an author it is a book without a file, and its other feeds are merely related.
    (authors ? undefined : listings[0])
  );
}
