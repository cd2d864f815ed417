import { bareType, formatOf } from '../file-formats.js';
import { hasVariables, isAcquisition, isFeedType, Rel } from '../links.js';
import type { IndirectAcquisition, Link } from '../model.js';
import { mediaType, wholeNumber } from '../values/field-values.js';
import { availability, copies, holds, pageStream, price } from '../values/link-properties.js';
import { line } from '../values/plain-text.js';
import { relation, uriReference, uriTemplate } from './uri-syntax.js';
import type { Attributes, XmlWriter } from './xml-writer.js';

const PRICED_RELS = new Set<string>([Rel.buy, Rel.borrow, Rel.subscribe, Rel.sample]);

export function writeLink(parent: XmlWriter, link: Link): XmlWriter {
  const element = parent.element('link', {
    rel: relation(link.rel),
    href: hasVariables(link) ? uriTemplate(link.href) : uriReference(link.href),
    type: typeOf(link),
    title: attributeLabel(link.title),
    length: wholeNumber(link.length, 1),
    'thr:count': link.rel === Rel.stream ? undefined : wholeNumber(link.count),
  });
  if (link.rel === Rel.stream) element.set(streamAttributes(link));
  if (isAcquisition(link)) writeTerms(element, link);
  return element;
}

/** KOReader drops what precedes an attribute's first letter, and would show "big] EPUB". */
export function attributeLabel(text: string | undefined): string | undefined {
  const label = line(text);
  return label?.replace(/^[[({"“«]([\p{L}\p{N}][^\])}"”»]{0,80})[\])}"”»]/u, '$1');
}

/** Readers match a file's type exactly, so only a type that needs its parameters keeps them. */
function typeOf(link: Link): string | undefined {
  const type = mediaType(link.type);
  if (!isAcquisition(link)) return type;
  const needsParameters = isFeedType(type) || link.indirectAcquisition?.length;
  if (type) return needsParameters ? type : bareType(type);
  return formatOf(link)?.type;
}

function streamAttributes({ stream }: Link): Attributes {
  const checked = pageStream(stream?.count, stream?.lastRead, stream?.lastReadDate);
  return {
    'pse:count': checked?.count,
    'pse:lastRead': checked?.lastRead,
    'pse:lastReadDate': checked?.lastReadDate,
  };
}

function writeTerms(element: XmlWriter, link: Link): void {
  for (const stated of (PRICED_RELS.has(link.rel) && link.prices) || []) {
    const { value, currency } = price(stated.value, stated.currency) ?? {};
    element.text('opds:price', value?.toFixed(4).replace(/0{1,2}$/, ''), {
      currencycode: currency,
    });
  }
  writeIndirect(element, link.indirectAcquisition);
  if (link.availability || link.holds || link.copies) writeLoan(element, link);
}

function writeLoan(element: XmlWriter, link: Link): void {
  const { state, since, until } = availability(link.availability && { ...link.availability }) ?? {};
  if (state) element.element('opds:availability', { status: state, since, until });
  const [queue, stock] = [holds(link.holds), copies(link.copies)];
  if (queue) element.element('opds:holds', queue);
  if (stock) element.element('opds:copies', stock);
}

function writeIndirect(parent: XmlWriter, steps: readonly IndirectAcquisition[] = []): void {
  for (const step of steps) {
    const type = mediaType(step.type);
    if (type) writeIndirect(parent.element('opds:indirectAcquisition', { type }), step.children);
  }
}
