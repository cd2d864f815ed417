import { formatOf } from '../../opds/file-formats.js';
import { findLink, isAcquisition, isWholeFile, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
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

/**
 * A Kobo reads a kepub better than an EPUB, so that comes first. Where no source has one, the
 * link to the merged book's EPUB gives it under the other ending.
 */
export function forKobo(book: Entry, hrefs: Hrefs): Entry {
  const inFormat = (name: string): Link | undefined =>
    book.links.find((link) => isWholeFile(link) && formatOf(link)?.name === name);
  const kepub = inFormat('kepub') ?? madeFrom(inFormat('epub'), hrefs);
  return kepub ? { ...book, links: [...new Set([kepub, ...book.links])] } : book;
}

function madeFrom(epub: Link | undefined, hrefs: Hrefs): Link | undefined {
  if (!epub?.href.startsWith(hrefs.resource('/get/'))) return undefined;
  return { rel: epub.rel, href: epub.href.replace(/\.epub$/, '.kepub.epub') };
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
