import { findLink, folderLink, MediaType, Rel } from '../links.js';
import type { Entry, FacetGroup, Feed, Group, Link } from '../model.js';
import { timestamp } from '../values/dates.js';
import { listOf, uniqueBy, wholeNumber } from '../values/field-values.js';
import type { JsonObject } from '../values/json-object.js';
import { line } from '../values/plain-text.js';
import { UNNAMED_FACET_GROUP, UNTITLED } from '../values/stand-in-names.js';
import { linkObject, linksToFeed } from './render-opds2-link.js';
import { publicationObject } from './render-opds2-publication.js';
import { identifierUri } from './uri-syntax.js';

/**
 * OPDS 2.0, without nulls, language maps or empty `images`, which crash KOReader. What it flattens:
 * - Entries are ordered: folders, groups, books. Items that are the same in every field become one.
 * - A folder is a bare link: its title, target and count.
 * - Contributors are ordered by role, and covers follow the other links.
 * - A link keeps its first price.
 * - A year or month of publication becomes its first day, and an offset the start of its page.
 */
export function renderOpds2(feed: Feed): string {
  const self = { rel: Rel.self, href: feed.id, type: MediaType.opds2 };
  const links = findLink(feed, Rel.self) ? feed.links : [self, ...feed.links];
  const { navigation, publications } = collections(feed.entries.filter(({ group }) => !group));
  return JSON.stringify({
    metadata: metadata(feed),
    links: distinct(links.map(linkObject)),
    facets: distinct(feed.facets.flatMap(facetObject)),
    navigation,
    groups: listOf(groupObjects(feed.entries)),
    // Readers tell a feed from a single publication by its collections, so an empty one has one.
    publications: feed.entries.length ? publications : [],
  });
}

function metadata(feed: Feed): JsonObject {
  const limit = wholeNumber(feed.paging?.limit, 1);
  const offset = wholeNumber(feed.paging?.offset);
  return {
    identifier: feed.id ? identifierUri(feed.id) : undefined,
    title: line(feed.title) ?? UNTITLED,
    subtitle: line(feed.subtitle),
    modified: timestamp(feed.updated),
    numberOfItems: wholeNumber(feed.paging?.total),
    itemsPerPage: limit,
    currentPage: limit && offset !== undefined ? Math.floor(offset / limit) + 1 : undefined,
  };
}

function collections(entries: readonly Entry[]): Record<string, JsonObject[] | undefined> {
  const folders = entries.flatMap((entry) => {
    const link = folderLink(entry);
    return link ? [titledLink({ ...link, title: entry.title })] : [];
  });
  const books = entries.filter((entry) => !folderLink(entry)).map(publicationObject);
  return { navigation: distinct(folders), publications: distinct(books) };
}

function groupObjects(entries: readonly Entry[]): JsonObject[] {
  const groups = new Map<string, { group: Group; members: Entry[] }>();
  for (const entry of entries) {
    if (!entry.group) continue;
    const key = `${entry.group.href} ${entry.group.title}`;
    const found = groups.get(key) ?? { group: entry.group, members: [] };
    found.members.push(entry);
    groups.set(key, found);
  }
  return Array.from(groups.values(), ({ group, members }) => ({
    metadata: { title: line(group.title) ?? UNTITLED },
    links: linksToFeed(group.href, Rel.self),
    ...collections(members),
  }));
}

function facetObject(group: FacetGroup): JsonObject[] {
  const links = distinct(
    group.facets.map(({ title, href, count, active }) =>
      titledLink({ rel: active ? Rel.self : Rel.facet, href, title, count }),
    ),
  );
  return links ? [{ metadata: { title: line(group.title) ?? UNNAMED_FACET_GROUP }, links }] : [];
}

function titledLink(link: Link): JsonObject {
  return linkObject({ ...link, type: MediaType.opds2, title: line(link.title) ?? UNTITLED });
}

/** The schema allows no list to be empty or to repeat an item. */
function distinct(items: readonly JsonObject[]): JsonObject[] | undefined {
  return listOf(uniqueBy(items, (item) => JSON.stringify(item)));
}
