import type { IndirectAcquisition, Link } from '../../model.js';
import { compact, isTrue, listOf, mediaType, wholeNumber } from '../../values/field-values.js';
import type { JsonObject } from '../../values/json-object.js';
import { availability, copies, holds, pageStream, price } from '../../values/link-properties.js';
import { readLinks, type Terms } from '../read-link.js';
import { asList, asObject, asObjects, asString } from './json-values.js';

export function parseOpds2Links(links: unknown, base: string): Link[] {
  return asObjects(links).flatMap((link) => parseOpds2Link(link, base));
}

export function parseOpds2Link(link: JsonObject, base: string): Link[] {
  const properties = asObject(link.properties);
  const stated = {
    rel: asList(link.rel).map(asString).join(' '),
    href: asString(link.href),
    templated: isTrue(link.templated),
    type: asString(link.type),
    title: asString(link.title),
    length: wholeNumber(link.size ?? link.length, 1),
    count: wholeNumber(properties?.numberOfItems),
    stream: pageStream(properties?.numberOfItems, properties?.lastRead, properties?.lastReadDate),
    terms: properties && terms(properties),
  };
  return readLinks(stated, base);
}

function terms(properties: JsonObject): Terms {
  return {
    prices: listOf(asObjects(properties.price).map((each) => price(each.value, each.currency))),
    indirectAcquisition: indirectAcquisitions(properties.indirectAcquisition),
    availability: availability(asObject(properties.availability)),
    holds: holds(asObject(properties.holds)),
    copies: copies(asObject(properties.copies)),
  };
}

function indirectAcquisitions(value: unknown): IndirectAcquisition[] | undefined {
  const steps = asObjects(value).map((step) => {
    const type = mediaType(asString(step.type));
    return type ? compact({ type, children: indirectAcquisitions(step.child) }) : undefined;
  });
  return listOf(steps);
}
