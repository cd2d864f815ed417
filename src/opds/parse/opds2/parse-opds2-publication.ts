import { isAcquisition, isFeedType, isImage, Rel } from '../../links.js';
import type { Contributor, Entry, Link, Series, Subject } from '../../model.js';
import { ROLES, roleOf } from '../../values/contributor-roles.js';
import { withoutCopsLine } from '../../values/cops-series.js';
import { publicationDate, timestamp } from '../../values/dates.js';
import { compact, decimal, listOf, uniqueBy, wholeNumber } from '../../values/field-values.js';
import type { JsonObject } from '../../values/json-object.js';
import { languageTag } from '../../values/language-tag.js';
import { ratingInLine, starsOf } from '../../values/rating.js';
import { descriptionText } from '../html-to-text.js';
import { asLine, asList, asObject, asObjects, asString } from './json-values.js';
import { parseOpds2Link, parseOpds2Links } from './parse-opds2-link.js';

export function parsePublication(publication: JsonObject, base: string): Entry {
  const metadata = asObject(publication.metadata) ?? {};
  const languages = asList(metadata.language).map((each) => languageTag(asString(each) ?? ''));
  const rating = asObject(metadata.aggregateRating);
  const inSeries = series(asObject(metadata.belongsTo ?? metadata.belongs_to), base);
  return {
    id: asLine(metadata.identifier) ?? asLine(metadata.id) ?? '',
    title: asLine(metadata.title) ?? '',
    subtitle: asLine(metadata.subtitle),
    updated: timestamp(asString(metadata.modified ?? metadata.updated)),
    authors: listOf(people(metadata.author ?? metadata.authors, base)),
    contributors: listOf(contributors(metadata, base)),
    description: description(metadata, inSeries),
    languages: listOf([...new Set(languages)]),
    publisher: named(metadata.publisher)[0]?.name,
    issued: publicationDate(asString(metadata.published)),
    identifiers: listOf(asList(metadata.altIdentifier).map(alternateIdentifier)),
    subjects: listOf(uniqueBy(subjects(metadata.subject), ({ name }) => name)),
    series: inSeries,
    rights: asLine(metadata.rights),
    numberOfPages: wholeNumber(metadata.numberOfPages, 1),
    rating: starsOf(rating?.ratingValue, rating?.bestRating),
    links: [
      parseOpds2Links(publication.links, base),
      licensedLoans(publication.licenses, base),
      covers(publication.images, base),
    ].flat(),
  };
}

function description(metadata: JsonObject, series: Series | undefined): string | undefined {
  const text = descriptionText(asString(metadata.description) ?? '', 'text');
  // Another aggregator repeats its rating in the first line.
  const [first = ''] = metadata.aggregateRating ? text.split('\n', 1) : [];
  const rest = ratingInLine(first) ? text.slice(first.length).trim() : text;
  return withoutCopsLine(rest, series) || undefined;
}

/** People, subjects and series are each a name, or an object with one. */
function named(value: unknown): { name: string; fields: JsonObject }[] {
  return asList(value).flatMap((item) => {
    const fields = asObject(item) ?? { name: item };
    const name = asLine(fields.name);
    return name ? { name, fields } : [];
  });
}

function feedHref(fields: JsonObject, base: string): string | undefined {
  return parseOpds2Links(fields.links, base).find(({ type }) => isFeedType(type))?.href;
}

function people(value: unknown, base: string, role?: string): Contributor[] {
  return named(value).map(({ name, fields }) =>
    compact({ name, role: role ?? roleOf(asString(fields.role)), href: feedHref(fields, base) }),
  );
}

function contributors(metadata: JsonObject, base: string): Contributor[] {
  const withRoles = ROLES.flatMap((role) => people(metadata[role], base, role));
  return withRoles.concat(people(metadata.contributor, base));
}

function alternateIdentifier(item: unknown): string | undefined {
  return asLine(asObject(item) ? asObject(item)?.value : item);
}

function subjects(value: unknown): Subject[] {
  return named(value).map(({ name, fields }) =>
    compact({ name, code: asLine(fields.code), scheme: asLine(fields.scheme) }),
  );
}

function series(belongsTo: JsonObject | undefined, base: string): Series | undefined {
  const [first] = named(belongsTo?.series ?? belongsTo?.Series);
  if (!first) return undefined;
  const { name, fields } = first;
  return compact({ name, position: decimal(fields.position), href: feedHref(fields, base) });
}

/** ODL feeds keep their borrow links inside each licence. */
function licensedLoans(licenses: unknown, base: string): Link[] {
  const links = asObjects(licenses).flatMap((license) => parseOpds2Links(license.links, base));
  return links.filter(isAcquisition);
}

/** Images need no rel. Without one, the widest is the cover and the narrowest the thumbnail. */
function covers(value: unknown, base: string): Link[] {
  const images = asObjects(value);
  const marked = images.map((image) => parseOpds2Link(image, base).filter(isImage));
  const widthOf = (image: JsonObject) => decimal(image.width) ?? 0;
  const unmarked = images
    .filter((image, at) => !marked[at]?.length && !asString(image.type)?.includes('svg'))
    .sort((a, b) => widthOf(b) - widthOf(a));
  const links = marked.flat();
  for (const rel of [Rel.image, Rel.thumbnail]) {
    if (links.some((link) => link.rel === rel)) continue;
    const image = rel === Rel.image ? unmarked.shift() : unmarked.pop();
    if (image) links.push(...parseOpds2Link({ ...image, rel }, base));
  }
  return links;
}
