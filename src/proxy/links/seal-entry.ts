import { digest } from '../../base/hash.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { Source } from '../../config/config.js';
import { bookFileName } from '../../opds/book-file-name.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import { bareType, formatOf, withoutExtension } from '../../opds/file-formats.js';
import { isAcquisition, isFeedType, isImage, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import { nameInUrl, survivesInUrl } from './download-name.js';
import type { FeedKind, Hrefs } from './hrefs.js';
import { partsAmong } from './parts.js';
import type { Purpose, Sealer } from './sealer.js';

/** All that it takes to turn one source's links into ours, for one reader. */
export interface Sealing {
  readonly source: Source;
  readonly sealer: Sealer;
  readonly hrefs: Hrefs;
}

// KOReader shows all of these as plain downloads, so the title has to tell them apart.
const OFFERS: Readonly<Record<string, string>> = {
  [Rel.sample]: 'Sample',
  [Rel.borrow]: 'Borrow',
  [Rel.buy]: 'Buy',
  [Rel.subscribe]: 'Subscribe',
};

/** The entry as a reader may see it: no address of the source's is left in it. */
export function sealEntry(entry: Entry, sealing: Sealing): Entry {
  const fileName = bookFileName(withoutExtension(entry.title), entry.authors?.[0]?.name);
  const withHref = <T extends { readonly href?: string }>(owner: T): T =>
    owner.href ? { ...owner, href: sealFeedHref(owner.href, sealing) } : owner;
  // V8 is slow at a spread that is followed by keys which it didn't bring.
  return Object.assign({}, entry, {
    id: publicId(entry, sealing.source),
    authors: entry.authors?.map(withHref),
    contributors: entry.contributors?.map(withHref),
    series: entry.series && withHref(entry.series),
    group: entry.group && withHref(entry.group),
    links: sealLinks(kepubsLast(entry.links), sealing, fileName),
  });
}

/** Links that no reader could use through us, such as a manifest full of addresses, are dropped. */
export function sealLinks(links: readonly Link[], sealing: Sealing, fileName = 'Book'): Link[] {
  const parts = partsAmong(links);
  const sealed = links.map((link) => {
    const part = parts.get(link);
    if (!part) return sealLink(link, sealing, fileName);
    return sealLink({ ...link, title: link.title ?? part }, sealing, `${fileName} - ${part}`);
  });
  return sealed.filter((link) => link !== undefined);
}

export function sealedFeedPath(url: string, sealing: Sealing): string {
  const { source } = sealing;
  return url === source.url ? `/source/${source.slug}/` : `/feed/${seal('feed', url, sealing)}`;
}

export function sealFeedHref(url: string, sealing: Sealing): string {
  return sealing.hrefs.feed(sealedFeedPath(url, sealing));
}

function sealLink(link: Link, sealing: Sealing, fileName: string): Link | undefined {
  const { hrefs } = sealing;
  if (isImage(link)) {
    if (link.href.startsWith('data:')) return link;
    return { ...link, href: hrefs.resource(`/cover/${seal('cover', link.href, sealing)}`) };
  }
  if (link.rel === Rel.stream) {
    const path = `/stream/${seal('stream', link.href, sealing)}`;
    const width = link.href.includes('{maxWidth}') ? '&width={maxWidth}' : '';
    // The last page read is stale in a stored feed, and belongs to whoever shares the source's login.
    const stream = link.stream && { count: link.stream.count };
    return { ...link, href: hrefs.resource(`${path}?page={pageNumber}${width}`), stream };
  }
  if (isAcquisition(link)) return sealAcquisition(labelled(link), sealing, fileName);
  if (link.rel === Rel.self || link.rel.includes(new URL(sealing.source.url).host))
    return undefined;
  if (link.rel === Rel.subsection || isFeedType(link.type)) return sealFeedLink(link, sealing);
  return isWebPage(link) && isElsewhere(link, sealing) ? sealPage(link, sealing) : undefined;
}

function sealAcquisition(link: Link, sealing: Sealing, fileName: string): Link {
  if (isFeedType(link.type) || (link.rel === Rel.borrow && !link.type)) {
    return sealFeedLink(link, sealing);
  }
  const isTransaction = link.rel in OFFERS && link.rel !== Rel.sample;
  if (isTransaction && isWebPage(link)) return sealPage(link, sealing);

  const { source, sealer, hrefs } = sealing;
  const format = formatOf(link);
  const inUrl = nameInUrl(fileName, format);
  const name = survivesInUrl(fileName) ? undefined : fileName;
  const sealed = sealer.seal(source, `file/${inUrl}`, { url: link.href, name });
  return {
    ...link,
    href: hrefs.resource(`/file/${source.slug}/${sealed}/${inUrl}`),
    type: format?.type ?? (bareType(link.type) || undefined),
  };
}

function sealFeedLink(link: Link, sealing: Sealing): Link {
  const kind = (/kind=(navigation|acquisition)/.exec(link.type ?? '')?.[1] ?? 'atom') as FeedKind;
  return { ...link, href: sealFeedHref(link.href, sealing), type: sealing.hrefs.feedType(kind) };
}

// KOReader sends its password to any host that a feed names, so even a shop's address is sealed.
function sealPage(link: Link, sealing: Sealing): Link {
  return { ...link, href: sealing.hrefs.resource(`/page/${seal('page', link.href, sealing)}`) };
}

function seal(purpose: Purpose, url: string, { source, sealer }: Sealing): string {
  return `${source.slug}/${sealer.seal(source, purpose, { url })}`;
}

function isWebPage({ type }: Link): boolean {
  return !type || /html/i.test(type);
}

function isElsewhere(link: Link, { source }: Sealing): boolean {
  return new URL(link.href).hostname !== new URL(source.url).hostname;
}

function labelled(link: Link): Link {
  const offer = OFFERS[link.rel];
  if (!offer || link.title?.toLowerCase().includes(offer.toLowerCase())) return link;
  const detail = link.title ?? (isWebPage(link) ? undefined : formatOf(link)?.name.toUpperCase());
  return { ...link, title: detail ? `${offer}: ${detail}` : offer };
}

/** Readers that take the first EPUB would otherwise get Kobo's variant. */
function kepubsLast(links: readonly Link[]): readonly Link[] {
  const files = links.filter(isAcquisition);
  const kepubs = files.length > 1 ? files.filter((link) => formatOf(link)?.name === 'kepub') : [];
  return kepubs.length > 0 ? [...links.filter((link) => !kepubs.includes(link)), ...kepubs] : links;
}

/** Other ids are often addresses, and collide between two installs of one server. */
function publicId(entry: Entry, source: Source): string {
  if (/^urn:(uuid|isbn):[0-9a-fx-]+$/i.test(entry.id)) return entry.id;
  return `urn:opds-aggregator:entry:${digest(`${lastingSlugOf(source)}\n${entryIdentity(entry)}`)}`;
}
