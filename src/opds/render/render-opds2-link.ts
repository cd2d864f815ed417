import { hasVariables, isAcquisition, MediaType } from '../links.js';
import type { IndirectAcquisition, Link } from '../model.js';
import { listOf, mediaType, wholeNumber } from '../values/field-values.js';
import type { JsonObject } from '../values/json-object.js';
import {
  availability,
  copies,
  holds,
  pageStream,
  price,
  unlessEmpty,
} from '../values/link-properties.js';
import { line } from '../values/plain-text.js';
import { relation, uriReference, uriTemplate } from './uri-syntax.js';

export function linkObject(link: Link): JsonObject {
  const templated = hasVariables(link);
  return {
    rel: relation(link.rel),
    href: templated ? uriTemplate(link.href) : uriReference(link.href),
    templated: templated || undefined,
    type: mediaType(link.type),
    title: line(link.title),
    size: wholeNumber(link.length, 1),
    properties: unlessEmpty(isAcquisition(link) ? terms(link) : counts(link)),
  };
}

/** The `links` of a group, a person or a series. */
export function linksToFeed(href: string | undefined, rel?: string): JsonObject[] | undefined {
  return href ? [{ rel, href: uriReference(href), type: MediaType.opds2 }] : undefined;
}

function terms(link: Link): JsonObject {
  return {
    price: listOf(link.prices?.map(({ value, currency }) => price(value, currency)))?.[0],
    indirectAcquisition: acquisitionObjects(link.indirectAcquisition),
    availability: link.availability && availability({ ...link.availability }),
    holds: holds(link.holds),
    copies: copies(link.copies),
  };
}

function counts({ count, stream }: Link): JsonObject {
  const pages = pageStream(stream?.count, stream?.lastRead, stream?.lastReadDate);
  return {
    numberOfItems: pages?.count ?? wholeNumber(count),
    lastRead: pages?.lastRead,
    lastReadDate: pages?.lastReadDate,
  };
}

function acquisitionObjects(steps?: readonly IndirectAcquisition[]): JsonObject[] | undefined {
  const objects = steps?.map((step) => {
    const type = mediaType(step.type);
    return type ? { type, child: acquisitionObjects(step.children) } : undefined;
  });
  return listOf(objects);
}
