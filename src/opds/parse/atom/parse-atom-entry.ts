import { isFeedType, isImage, Rel } from '../../links.js';
import type { Contributor, Entry, Link, Series, Subject } from '../../model.js';
import { resolveBase } from '../../resolve-href.js';
import { seriesLine, splitDetails } from '../../values/calibre-details.js';
import { roleOf } from '../../values/contributor-roles.js';
import { copsSeries, withoutCopsLine } from '../../values/cops-series.js';
import { publicationDate, timestamp } from '../../values/dates.js';
import { compact, decimal, listOf, uniqueBy, wholeNumber } from '../../values/field-values.js';
import { languageTag } from '../../values/language-tag.js';
import { line } from '../../values/plain-text.js';
import { remembered } from '../../values/remembered.js';
import { groupOf } from '../assemble-feed.js';
import type { Dialect } from '../dialect.js';
import { readLinks } from '../read-link.js';
import { child, children, childText, textOf, type XmlElement } from '../xml/xml-element.js';
import { parseAtomLinks } from './parse-atom-link.js';
import { atomDescription, atomLine } from './parse-atom-text.js';
import { splitColumns } from './parse-calibre-columns.js';

/** Categories such as "18-100" and "Text", which aren't what a book is about. */
const NOT_SUBJECTS = /\/(typicalAgeRange|DCMIType)$/;

/** Before Unix time began, in any zone. */
const BEFORE_CATALOGS = '1969';
/** What a missing time becomes in Windows, Excel and the old Mac OS. */
const ZERO_TIMES = /^(1601-01-01|1899-12-3[01]|190[04]-01-01)$/;

const languagesIn = remembered((text) => listOf(text.split(/[,;]/, 50).map(languageTag)) ?? []);

export function parseAtomEntry(entry: XmlElement, feedBase: string, dialect?: Dialect): Entry {
  const base = resolveBase(entry.attributes.base, feedBase);
  const links = parseAtomLinks(entry, base);
  const collection = links.find(({ rel, title }) => rel === 'collection' && title);
  const { columns, rest } = dialect?.listsColumns ? splitColumns(entry) : { rest: entry };
  const details = splitDetails(atomDescription(rest));
  const series = markedSeries(entry, base) ?? linkedSeries(links) ?? details.series;
  return {
    id: childText(entry, 'id') ?? '',
    title: atomLine(entry, 'title') ?? '',
    subtitle: atomLine(entry, 'alternativeheadline') ?? atomLine(entry, 'subtitle'),
    updated: timestamp(childText(entry, 'updated') ?? childText(entry, 'published')),
    authors: people(entry, 'author', base) ?? people(entry, 'creator', base),
    contributors: people(entry, 'contributor', base),
    description: withoutSeriesLine(withoutCopsLine(details.description, series), series),
    languages: languages(entry),
    publisher: nameOf(child(entry, 'publisher')),
    issued: issued(entry, dialect),
    identifiers: distinct(texts(entry, 'identifier').concat(texts(entry, 'isbn'))),
    subjects: subjects(entry) ?? listOf(details.tags.map((name) => ({ name }))),
    series,
    rights: atomLine(entry, 'rights'),
    numberOfPages: numberOfPages(entry),
    rating: details.rating,
    columns: listOf(columns),
    group: groupOf(collection?.title, collection?.href),
    links: links.filter((link) => link !== collection).concat(mediaThumbnail(entry, links, base)),
  };
}

/** `published` is as a rule when the book joined the catalog, unless no catalog is that old. */
function issued(entry: XmlElement, dialect: Dialect | undefined): string | undefined {
  const stated = childText(entry, 'issued') ?? childText(entry, 'date');
  if (stated) return publicationDate(stated);
  const published = publicationDate(childText(entry, 'published'));
  const isOld = published && published < BEFORE_CATALOGS && !ZERO_TIMES.test(published);
  return dialect?.publishedIsIssued || isOld ? published : undefined;
}

function languages(entry: XmlElement): string[] | undefined {
  const tags: string[] = [];
  for (const text of texts(entry, 'language')) tags.push(...languagesIn(text));
  return distinct(tags);
}

function distinct(values: string[]): string[] | undefined {
  return listOf(values.length > 1 ? [...new Set(values)] : values);
}

function texts(parent: XmlElement, name: string): string[] {
  const lines = children(parent, name).map((element) => line(textOf(element)));
  return lines.filter((text) => text !== undefined);
}

function nameOf(element: XmlElement | undefined): string | undefined {
  if (!element) return undefined;
  const ownText = (): string => element.nodes.filter((node) => typeof node === 'string').join('');
  return childText(element, 'name') ?? line(element.attributes.name) ?? line(ownText());
}

/** Not `uri`, which is a web page as often as a feed. */
function feedHref(owner: XmlElement, base: string): string | undefined {
  return parseAtomLinks(owner, base).find(({ type }) => isFeedType(type))?.href;
}

function people(entry: XmlElement, kind: string, base: string): Contributor[] | undefined {
  const found = children(entry, kind).map((person) => {
    // Calibre stores the commas in a name as pipes, and Calibre-Web passes them on.
    const name = nameOf(person)?.replace(/(?<=\S)\| /g, ', ');
    const role = kind === 'contributor' ? roleOf(person.attributes.role) : undefined;
    return name ? compact({ name, role, href: feedHref(person, base) }) : undefined;
  });
  return listOf(found);
}

function subjects(entry: XmlElement): Subject[] | undefined {
  const elements = children(entry, 'category').concat(children(entry, 'subject'));
  const found = elements.map((element) => {
    const [term, scheme] = [line(element.attributes.term), line(element.attributes.scheme)];
    const name = line(element.attributes.label) ?? term ?? line(textOf(element));
    if (!name || NOT_SUBJECTS.test(scheme ?? '')) return undefined;
    return compact({ name, code: term === name ? undefined : term, scheme });
  });
  return listOf(uniqueBy(found, (subject) => subject?.name));
}

/** `schema:Series` (Palace), `calibre:series`, or the `meta` elements of an EPUB (BookLore). */
function markedSeries(entry: XmlElement, base: string): Series | undefined {
  const series = child(entry, 'series');
  const name = nameOf(series) ?? meta(entry, 'belongs-to-collection', 'calibre:series');
  if (!name) return undefined;
  const position =
    (series && (series.attributes.position ?? childText(series, 'position'))) ??
    childText(entry, 'series_index') ??
    childText(entry, 'seriesposition') ??
    meta(entry, 'group-position', 'calibre:series_index');
  return compact({ name, position: decimal(position), href: series && feedHref(series, base) });
}

function meta(entry: XmlElement, property: string, name: string): string | undefined {
  const found = children(entry, 'meta').find(
    ({ attributes }) => attributes.property === property || attributes.name === name,
  );
  return found && line(found.attributes.content ?? textOf(found));
}

function linkedSeries(links: readonly Link[]): Series | undefined {
  for (const { rel, title, href, type } of links) {
    if (!title || !isFeedType(type)) continue;
    const series = rel === 'series' ? { name: title, href } : copsSeries(title, href);
    if (series) return series;
  }
  return undefined;
}

/** Without a position the line could be prose, so it goes only if the markup says the same. */
function withoutSeriesLine(description?: string, series?: Series): string | undefined {
  const repeated = series && `${seriesLine(series.name, series.position)}\n`;
  if (!repeated || !`${description}\n`.startsWith(repeated)) return description;
  return description?.slice(repeated.length).trim() || undefined;
}

function numberOfPages(entry: XmlElement): number | undefined {
  const extent = /\b(\d{1,6}) pages?\b/i.exec(texts(entry, 'extent').join(' '))?.[1];
  return wholeNumber(childText(entry, 'numberofpages') ?? extent, 1);
}

function mediaThumbnail(entry: XmlElement, links: readonly Link[], base: string): Link[] {
  if (links.some(isImage)) return [];
  return readLinks({ rel: Rel.thumbnail, href: child(entry, 'thumbnail')?.attributes.url }, base);
}
