import { bareType } from '../file-formats.js';
import { isFeedType, MediaType, Rel } from '../links.js';
import type { Link } from '../model.js';
import { resolveHref, resolveImage, resolveTemplate, withoutVariables } from '../resolve-href.js';
import { compact, mediaType } from '../values/field-values.js';
import { line } from '../values/plain-text.js';

/** A link as either format states it. */
export interface StatedLink extends Pick<Link, 'type' | 'title' | 'length' | 'count' | 'stream'> {
  /** Any number of them, separated by spaces. */
  readonly rel?: string;
  readonly href?: string;
  readonly templated?: boolean;
  readonly terms?: Terms;
}

export type Terms = Pick<
  Link,
  'prices' | 'indirectAcquisition' | 'availability' | 'holds' | 'copies'
>;

/** Stands for a missing rel until the link's place shows what it means. */
export const NO_REL = '';

const OPDS = 'http://opds-spec.org/';

const SPELLINGS = new Map<string, string>([
  ...Object.values(Rel).map((rel) => [rel, rel] as const),
  ['prev', Rel.previous],
  ['cover', Rel.image],
  ['image', Rel.image],
  [`${OPDS}cover`, Rel.image],
  ['x-stanza-cover-image', Rel.image],
  ['thumbnail', Rel.thumbnail],
  [`${OPDS}thumbnail`, Rel.thumbnail],
  [`${OPDS}cover-thumbnail`, Rel.thumbnail],
  [`${OPDS}image-thumbnail`, Rel.thumbnail],
  ['x-stanza-cover-image-thumbnail', Rel.thumbnail],
  ['acquisition', Rel.acquisition],
  ['download', Rel.openAccess],
  ['open-access', Rel.openAccess],
  ['borrow', Rel.borrow],
  ['buy', Rel.buy],
  ['preview', Rel.sample],
  ['sample', Rel.sample],
  [`${OPDS}acquisition/preview`, Rel.sample],
  ['subscribe', Rel.subscribe],
  [`${OPDS}subsection`, Rel.subsection],
  [`${OPDS}group`, 'collection'],
]);

/** One link for each rel, or none if it leads nowhere that we can follow. */
export function readLinks(stated: StatedLink, base: string): Link[] {
  const type = mediaType(stated.type);
  const rels = type?.startsWith(MediaType.openSearch) ? [Rel.search] : relsOf(stated.rel);
  const links: Link[] = [];
  for (const rel of rels) {
    const href = hrefFor(rel, stated, base);
    if (!href) continue;
    const link = {
      rel,
      href,
      type: isImageRel(rel) ? imageType(type) : type,
      title: readTitle(stated.title),
      length: stated.length,
      // Kavita puts its page count on downloads as well.
      count: rel === Rel.stream || rel.startsWith(Rel.acquisition) ? undefined : stated.count,
      stream: rel === Rel.stream ? stated.stream : undefined,
    };
    links.push(compact(stated.terms ? { ...link, ...stated.terms } : link));
  }
  return links;
}

/** Whether a link that ought to lead to a feed may do so, by its type. */
export function mayBeFeed({ type }: Link): boolean {
  return !type || isFeedType(type) || /^(application|text)\/(xml|json)\b/.test(type);
}

/** Gives the link a type that `isFeedType` knows. Which one doesn't matter: bodies are sniffed. */
export function asFeedLink(link: Link, rel = link.rel): Link {
  return { ...link, rel, type: isFeedType(link.type) ? link.type : MediaType.atom };
}

const MOST_RELS = 8;

function relsOf(stated = ''): string[] {
  const known = SPELLINGS.get(stated);
  if (known) return [known];
  const rels = (line(stated) ?? NO_REL).split(/ +/, MOST_RELS).map((rel) => {
    const usual = rel.toLowerCase().replace(/^https?:\/\/(www\.)?(.*?)\/?$/, 'http://$2');
    return SPELLINGS.get(usual) ?? (usual.includes(':') ? rel : usual);
  });
  // Several acquisition rels are still one offer, and the qualified one says the most.
  const offers = rels.filter((rel) => rel.startsWith(Rel.acquisition));
  const offer = offers.find((rel) => rel !== Rel.acquisition) ?? offers[0];
  return offer ? [offer] : [...new Set(rels)];
}

function hrefFor(rel: string, { href, templated }: StatedLink, base: string): string | undefined {
  if (!href) return undefined;
  if (rel === Rel.search || rel === Rel.stream) return resolveTemplate(href, base);
  if (isImageRel(rel) && !templated) return resolveImage(href, base);
  // Without the flag, `{draft}.epub` is a file's name.
  const isTemplate = templated || /\{[?&]/.test(href);
  return resolveHref(isTemplate ? withoutVariables(href) : href, base);
}

function isImageRel(rel: string): boolean {
  return rel === Rel.image || rel === Rel.thumbnail;
}

function imageType(type: string | undefined): string | undefined {
  return type && bareType(type).replace('image/jpg', 'image/jpeg');
}

/** Kavita's link titles are percent-encoded file names. */
function readTitle(title: string | undefined): string | undefined {
  if (!title?.includes('%') || title.includes(' ')) return line(title);
  try {
    return line(decodeURIComponent(title));
  } catch {
    return line(title);
  }
}
