import { bareType } from '../file-formats.js';
import { isImage, Rel } from '../links.js';
import type { Contributor, Entry, Link, Series, Subject } from '../model.js';
import { withDetails } from '../values/calibre-details.js';
import { ROLES, roleOf } from '../values/contributor-roles.js';
import { publicationDate, timestamp } from '../values/dates.js';
import { decimal, listOf, wholeNumber } from '../values/field-values.js';
import type { JsonObject } from '../values/json-object.js';
import { languageTag } from '../values/language-tag.js';
import { line } from '../values/plain-text.js';
import { starsOf } from '../values/rating.js';
import { UNTITLED } from '../values/stand-in-names.js';
import { linkObject, linksToFeed } from './render-opds2-link.js';
import { identifierUri, isUri } from './uri-syntax.js';

/** The schema wants an image to have one of these types, or none. */
const IMAGE_TYPE = /^image\/(jpeg|png|gif|webp|avif|jxl)$/;

export function publicationObject(entry: Entry): JsonObject {
  const images = entry.links.filter(isImage);
  // Readers that ignore an image's rel take the first as the cover.
  images.sort((a, b) => Number(b.rel === Rel.image) - Number(a.rel === Rel.image));
  return {
    metadata: metadata(entry),
    links: entry.links.filter((link) => !isImage(link)).map(linkObject),
    images: listOf(images.map(imageObject)),
  };
}

function metadata(entry: Entry): JsonObject {
  const { description, columns } = entry;
  const rating = starsOf(entry.rating);
  return {
    '@type': 'http://schema.org/Book',
    identifier: entry.id ? identifierUri(entry.id) : undefined,
    altIdentifier: listOf(entry.identifiers?.map(alternateIdentifier)),
    title: line(entry.title) ?? UNTITLED,
    subtitle: line(entry.subtitle),
    modified: timestamp(entry.updated),
    published: timestamp(publicationDate(entry.issued))?.slice(0, 'YYYY-MM-DD'.length),
    language: listOf(entry.languages?.map(languageTag)),
    author: listOf(entry.authors?.map(personObject)),
    ...(entry.contributors && contributorsByRole(entry.contributors)),
    publisher: line(entry.publisher),
    subject: listOf(entry.subjects?.map(subjectObject)),
    belongsTo: entry.series && belongsTo(entry.series),
    description: withDetails({ description, rating, columns }) || undefined,
    rights: line(entry.rights),
    numberOfPages: wholeNumber(entry.numberOfPages, 1),
    aggregateRating: rating && { '@type': 'AggregateRating', ratingValue: rating, bestRating: 5 },
  };
}

function alternateIdentifier(identifier: string): string | JsonObject | undefined {
  const value = line(identifier);
  return value && (isUri(value) ? value : { value });
}

function personObject(person: Contributor): JsonObject | undefined {
  const name = line(person.name);
  return name ? { name, links: linksToFeed(person.href) } : undefined;
}

function contributorsByRole(contributors: readonly Contributor[]): JsonObject {
  const roles = [...ROLES, undefined].map((role) => {
    const people = contributors.filter((person) => roleOf(person.role) === role);
    return [role ?? 'contributor', listOf(people.map(personObject))];
  });
  return Object.fromEntries(roles);
}

function subjectObject({ name, code, scheme = '' }: Subject): JsonObject | undefined {
  const label = line(name);
  if (!label) return undefined;
  return { name: label, code: line(code), scheme: isUri(scheme) ? scheme : undefined };
}

function belongsTo(series: Series): JsonObject | undefined {
  const name = line(series.name);
  if (!name) return undefined;
  return {
    series: [{ name, position: decimal(series.position), links: linksToFeed(series.href) }],
  };
}

function imageObject(image: Link): JsonObject {
  const type = bareType(image.type);
  return linkObject({ ...image, type: IMAGE_TYPE.test(type) ? type : undefined });
}
