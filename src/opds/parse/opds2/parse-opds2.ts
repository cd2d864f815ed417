import { findLink, isFeedType, isImage, MediaType, Rel } from '../../links.js';
import type { Entry, FacetGroup, Feed, Link, Paging } from '../../model.js';
import { timestamp } from '../../values/dates.js';
import { compact, wholeNumber } from '../../values/field-values.js';
import type { JsonObject } from '../../values/json-object.js';
import { unlessEmpty } from '../../values/link-properties.js';
import { UNNAMED_FACET_GROUP } from '../../values/stand-in-names.js';
import { assembleFeed, groupOf } from '../assemble-feed.js';
import { notACatalog, ParseError } from '../parse-error.js';
import { mayBeFeed } from '../read-link.js';
import { asLine, asObject, asObjects, asString } from './json-values.js';
import { parseOpds2Link, parseOpds2Links } from './parse-opds2-link.js';
import { parsePublication } from './parse-opds2-publication.js';

const COLLECTIONS = ['navigation', 'catalogs', 'groups', 'publications'];

export function parseOpds2(document: JsonObject, url: string): Feed {
  const hasCollections = COLLECTIONS.some((name) => name in document);
  if (!hasCollections && Array.isArray(document.authentication)) {
    throw new ParseError('login-document', 'the server asks for a login instead of a catalog');
  }
  const metadata = asObject(document.metadata);
  const isCatalog = COLLECTIONS.some((name) => Array.isArray(document[name]));
  if (!isCatalog && !(metadata && Array.isArray(document.links))) throw notACatalog();

  const links = parseOpds2Links(document.links, url);
  const isSingle = !hasCollections && isPublication(document, links);
  return assembleFeed({
    id: asLine(metadata?.identifier) ?? asLine(metadata?.id) ?? '',
    title: asLine(metadata?.title) ?? '',
    subtitle: asLine(metadata?.subtitle),
    updated: timestamp(asString(metadata?.modified)),
    links: isSingle ? [] : links,
    facets: asObjects(document.facets).flatMap((group) => facetGroup(group, url)),
    entries: isSingle ? [parsePublication(document, url)] : entries(document, url),
    paging: metadata && paging(metadata),
  });
}

/** As opposed to an empty feed, which some servers send without any collection. */
function isPublication(document: JsonObject, links: readonly Link[]): boolean {
  return (
    'images' in document ||
    /publication|webpub/.test(findLink({ links }, Rel.self)?.type ?? '') ||
    links.some(({ rel }) => rel.startsWith(Rel.acquisition))
  );
}

function entries(collection: JsonObject, base: string): Entry[] {
  return [
    asObjects(collection.navigation).flatMap((link) => folder(link, base)),
    asObjects(collection.catalogs).map((each) => catalog(each, base)),
    asObjects(collection.groups).flatMap((group) => groupEntries(group, base)),
    asObjects(collection.publications).map((each) => parsePublication(each, base)),
  ].flat();
}

function folder(item: JsonObject, base: string): Entry[] {
  const links = parseOpds2Link(item, base);
  const [link] = links;
  if (!link) return [];
  const { title = '', ...target } = link;
  const rel = mayBeFeed(link) ? Rel.subsection : Rel.alternate;
  const crawlable = links.filter((each) => each.rel === Rel.crawlable);
  return [{ id: '', title, links: [{ ...target, rel }, ...crawlable] }];
}

/** An item of a library registry: shaped like a publication, with a link to the catalog. */
function catalog(item: JsonObject, base: string): Entry {
  const entry = parsePublication(item, base);
  const target =
    findLink(entry, 'http://opds-spec.org/catalog') ??
    entry.links.find(({ type }) => isFeedType(type));
  if (!target) return entry;
  return { ...entry, links: [{ ...target, rel: Rel.subsection }, ...entry.links.filter(isImage)] };
}

function groupEntries(item: JsonObject, base: string): Entry[] {
  const metadata = asObject(item.metadata);
  const links = parseOpds2Links(item.links, base).filter(mayBeFeed);
  const link = findLink({ links }, Rel.self) ?? links[0];
  const title = asLine(metadata?.title) ?? link?.title;
  const members = entries(item, base);
  if (members.length || !link) {
    const group = groupOf(title, link?.href);
    return members.map((entry) => ({ group, ...entry }));
  }
  const count = wholeNumber(metadata?.numberOfItems);
  const target = compact({ rel: Rel.subsection, href: link.href, type: MediaType.opds2, count });
  return [{ id: '', title: title ?? '', links: [target] }];
}

function facetGroup(group: JsonObject, base: string): FacetGroup[] {
  const facets = asObjects(group.links).flatMap((item) => {
    const links = parseOpds2Link(item, base);
    const { title, href, count } = links[0] ?? {};
    const active = links.some(({ rel }) => rel === Rel.self) || undefined;
    return title && href ? compact({ title, href, count, active }) : [];
  });
  const title = asLine(asObject(group.metadata)?.title) ?? UNNAMED_FACET_GROUP;
  return facets.length ? [{ title, facets }] : [];
}

function paging(metadata: JsonObject): Paging | undefined {
  const limit = wholeNumber(metadata.itemsPerPage, 1);
  const page = wholeNumber(metadata.currentPage, 1);
  const offset = limit && page && (page - 1) * limit;
  return unlessEmpty({ total: wholeNumber(metadata.numberOfItems), offset, limit });
}
