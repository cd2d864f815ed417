import { formatOf } from '../../opds/file-formats.js';
import { findLink, isAcquisition, isWholeFile, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import { type Content, type Html, html } from '../html.js';
import { fileSize, price } from '../wording.js';
import { icon } from './icon.js';

const AVAILABILITY = {
  available: undefined,
  unavailable: 'not available now',
  reserved: 'reserved',
  ready: 'ready for you',
} as const;

/** A button for each file, sample, loan and shop. */
export function offers(entry: Entry): Content {
  const links = entry.links.filter(isAcquisition);
  if (links.length === 0) {
    const advice = html`<p class="muted">This one is read page by page, in an OPDS reader.</p>`;
    return findLink(entry, Rel.stream) && advice;
  }
  const formats = links.filter(isWholeFile).map(formatName);
  // Variants of one format, such as with and without pictures, differ only in their titles.
  const hasVariants = new Set(formats).size < formats.length;
  const buttons = links.map((link) => {
    if (!isWholeFile(link)) return button(link, link.title ?? formatName(link) ?? 'Get');
    const label = (hasVariants && link.title) || formatName(link) || link.title || 'file';
    return button(link, html`${icon('download')}<span class="verb">Download </span>${label}`);
  });
  return html`<ul class="offers">${buttons}</ul>`;
}

function button(link: Link, label: Content): Html {
  const details = [
    link.length && fileSize(link.length),
    link.prices?.[0] && price(link.prices[0]),
    link.availability && AVAILABILITY[link.availability.state],
  ].filter(Boolean);
  const detail = details.length > 0 && html` <small>${details.join(', ')}</small>`;
  return html`<li><a class="button" href="${link.href}">${label}${detail}</a></li>`;
}

function formatName(link: Link): string | undefined {
  return formatOf(link)?.name.toUpperCase();
}
