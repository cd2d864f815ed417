import { bareType } from '../file-formats.js';
import { folderLink, isAcquisition, isFeedType, isImage, MediaType, Rel } from '../links.js';
import type { Entry, Link } from '../model.js';
import { withDetails } from '../values/calibre-details.js';
import { RELATOR_CODES } from '../values/contributor-roles.js';
import { publicationDate, timestamp } from '../values/dates.js';
import { decimal, uniqueBy, wholeNumber } from '../values/field-values.js';
import { languageTag } from '../values/language-tag.js';
import { line } from '../values/plain-text.js';
import { UNTITLED } from '../values/stand-in-names.js';
import { attributeLabel, writeLink } from './render-atom-link.js';
import { identifierUri, isUri } from './uri-syntax.js';
import type { XmlWriter } from './xml-writer.js';

/** With one of these, KOReader's sync takes a book's file from the linked feed instead. */
const NAVIGATION_RELS = new Set<string>([
  Rel.subsection,
  Rel.sortNew,
  Rel.sortPopular,
  Rel.crawlable,
]);

export function writeEntry(feed: XmlWriter, entry: Entry, feedUpdated: string): void {
  const element = feed.element('entry');
  const folder = folderLink(entry);
  const title = line(entry.title) ?? UNTITLED;
  element.text('title', title);
  element.text('id', identifierUri(entry.id || title));
  element.text('updated', timestamp(entry.updated) ?? feedUpdated);
  writePeople(element, entry);
  writeMetadata(element, entry);
  element.text(folder ? 'content' : 'summary', withDetails(entry), { type: 'text' });
  const links = folder ? folderLinks(entry, folder) : bookLinks(entry);
  for (const link of links) writeLink(element, link);
}

function writePeople(element: XmlWriter, { authors = [], contributors = [] }: Entry): void {
  // KOReader keeps only the last <author>, so all names go into one, joined as Calibre does.
  const names = authors
    .map(({ name }) => line(name))
    .filter(Boolean)
    .join(' & ');
  if (names) element.element('author').text('name', names);
  for (const contributor of contributors) {
    const name = line(contributor.name);
    const role = RELATOR_CODES.get(contributor.role ?? '');
    if (name) element.element('contributor', { 'opf:role': role }).text('name', name);
  }
}

function writeMetadata(element: XmlWriter, entry: Entry): void {
  element.text('schema:alternativeHeadline', line(entry.subtitle));
  for (const language of entry.languages ?? []) element.text('dc:language', languageTag(language));
  element.text('dc:publisher', line(entry.publisher));
  element.text('dc:issued', publicationDate(entry.issued));
  for (const identifier of entry.identifiers ?? []) element.text('dc:identifier', line(identifier));
  element.text('schema:numberOfPages', wholeNumber(entry.numberOfPages, 1));
  element.text('rights', line(entry.rights));
  for (const { name, code, scheme = '' } of entry.subjects ?? []) {
    const label = line(name);
    if (!label) continue;
    const term = line(code) ?? label;
    element.element('category', { term, label, scheme: isUri(scheme) ? scheme : undefined });
  }
  const name = line(entry.series?.name);
  if (name) element.element('schema:Series', { name, position: decimal(entry.series?.position) });
}

/** Any other link could make KOReader take the folder for a book. */
function folderLinks({ links }: Entry, folder: Link): Link[] {
  const pages = links.filter((link) => link.rel === Rel.alternate && !isFeedType(link.type));
  const type = isAtom(folder.type) ? folder.type : MediaType.atom;
  return [{ ...folder, type }, ...links.filter(isImage), ...pages.filter(isNoPdf)];
}

/** Downloads come first, because a sync takes the first link with a type that it can open. */
function bookLinks(entry: Entry): Link[] {
  const files: Link[] = [];
  const images: Link[] = [];
  const streams: Link[] = [];
  const others: Link[] = [];
  for (const link of entry.links) {
    if (isAcquisition(link)) files.push(link);
    else if (isImage(link)) images.push(link);
    else if (link.rel === Rel.stream) streams.push(link);
    else if (isNoPdf(link)) others.push(harmless(link));
  }
  const related = uniqueBy(others.concat(relatedFeeds(entry)), ({ rel, href }) => `${rel} ${href}`);
  return files.concat(images, streams, related);
}

/** KOReader offers any link to a page or picture as a download, unless it is `alternate`. */
function harmless(link: Link): Link {
  if (link.type && !isFeedType(link.type)) return { ...link, rel: Rel.alternate };
  return NAVIGATION_RELS.has(link.rel) ? { ...link, rel: Rel.related } : link;
}

/** KOReader makes a download of these whatever their rel, and adds `.pdf` to the path. */
function isNoPdf({ title, type }: Link): boolean {
  return attributeLabel(title) !== 'pdf' && bareType(type) !== 'application/pdf';
}

function isAtom(type: string | undefined): boolean {
  return bareType(type) === 'application/atom+xml';
}

function relatedFeeds({ authors = [], contributors = [], series, group }: Entry): Link[] {
  const feed = (rel: string, title: string, href?: string): Link | undefined =>
    href ? { rel, href, type: MediaType.acquisition, title } : undefined;
  return [
    ...authors.concat(contributors).map(({ name, href }) => feed(Rel.related, `By ${name}`, href)),
    series && feed(Rel.related, `Series: ${series.name}`, series.href),
    group && feed('collection', group.title, group.href),
  ].filter((link) => link !== undefined);
}
