import type { IndirectAcquisition, Link } from '../../model.js';
import { resolveBase } from '../../resolve-href.js';
import { compact, listOf, mediaType, wholeNumber } from '../../values/field-values.js';
import { availability, copies, holds, pageStream, price } from '../../values/link-properties.js';
import { readLinks, type Terms } from '../read-link.js';
import { child, children, textOf, type XmlElement } from '../xml/xml-element.js';

export function parseAtomLinks(owner: XmlElement, base: string): Link[] {
  const links: Link[] = [];
  for (const element of children(owner, 'link')) links.push(...parseAtomLink(element, base));
  return links;
}

export function parseAtomLink(element: XmlElement, base: string): Link[] {
  const { attributes } = element;
  const stated = {
    rel: attributes.rel,
    href: attributes.href,
    type: attributes.type,
    title: attributes.title,
    length: wholeNumber(attributes.length, 1),
    count: wholeNumber(attributes.count),
    stream: pageStream(attributes.count, attributes.lastread, attributes.lastreaddate),
    terms: element.nodes.length ? terms(element) : undefined,
  };
  return readLinks(stated, resolveBase(attributes.base, base));
}

function terms(link: XmlElement): Terms {
  const prices = children(link, 'price');
  return {
    prices: listOf(prices.map((each) => price(textOf(each), each.attributes.currencycode))),
    indirectAcquisition: indirectAcquisitions(link),
    availability: availability(child(link, 'availability')?.attributes),
    holds: holds(child(link, 'holds')?.attributes),
    copies: copies(child(link, 'copies')?.attributes),
  };
}

function indirectAcquisitions(parent: XmlElement): IndirectAcquisition[] | undefined {
  const steps = children(parent, 'indirectacquisition').map((step) => {
    const type = mediaType(step.attributes.type);
    return type ? compact({ type, children: indirectAcquisitions(step) }) : undefined;
  });
  return listOf(steps);
}
