import type { Book } from '../../aggregate/library/library.js';
import { FILE_FORMATS } from '../../opds/file-formats.js';
import { isAcquisition, isImage, MediaType, Rel } from '../../opds/links.js';
import type { Link } from '../../opds/model.js';
import { nameInUrl } from '../../proxy/links/download-name.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import { partsAmong } from '../../proxy/links/parts.js';
import { type Copy, type CopyFile, filesOf, wholeFormat } from '../files/copies.js';

export interface Copies {
  readonly all: readonly [Copy, ...Copy[]];
  readonly indexed: readonly Copy[];
}

/** Turns some of a copy's links into ours. */
export type Sealed = (copy: Copy, links: readonly Link[]) => Link[];

/** All that a merged entry's copies offer: files, then samples and shops, pages and covers. */
export function copyLinks(
  { all, indexed }: Copies,
  book: Book | undefined,
  hrefs: Hrefs,
  sealed: Sealed,
): Link[] {
  const links: Link[] = [];
  for (const file of offersOf(all)) {
    // Parts come from one copy alone, as another may be cut differently.
    if (file.isPart) links.push(...sealed(file.copy, partsOf(file)));
    else if (book && indexed.includes(file.copy)) links.push(bookFile(book, file, hrefs));
    else links.push(...sealed(file.copy, [file.link]));
  }
  for (const copy of all) links.push(...sealed(copy, copy.entry.links.filter(isOtherOffer)));
  for (const isWanted of [isStream, isImage]) {
    const copy = all.find(({ entry }) => entry.links.some(isWanted));
    if (copy) links.push(...sealed(copy, copy.entry.links.filter(isWanted)));
  }
  return links;
}

/** To its web page, which is what a feed reader opens, and to similar books. */
export function bookLinks({ id }: Book, hrefs: Hrefs): Link[] {
  const similar = hrefs.feed(`/book/${id}/similar`);
  return [
    { rel: Rel.alternate, href: `${hrefs.base}/book/${id}`, type: MediaType.html },
    {
      rel: Rel.related,
      title: 'Similar books',
      href: similar,
      type: hrefs.feedType('acquisition'),
    },
  ];
}

export function withRemark(links: Link[], remark: string | undefined): Link[] {
  if (!remark) return links;
  return links.map((link) => {
    const format = wholeFormat(link);
    if (!format) return link;
    return { ...link, title: `${link.title ?? format.name.toUpperCase()}, ${remark}` };
  });
}

/** A page stream that names the last page read gets a button to go on from there. */
export function resumable(link: Link, percentage: number | undefined): Link {
  if (!link.stream || !percentage) return link;
  const { count } = link.stream;
  return { ...link, stream: { count, lastRead: Math.max(Math.round(percentage * count), 1) } };
}

/** Each format once, from the first copy that has it, the most widely read first. */
function offersOf(copies: readonly Copy[]): CopyFile[] {
  const rank = ({ format }: CopyFile): number => FILE_FORMATS.indexOf(format);
  return filesOf(copies)
    .sort((a, b) => rank(a) - rank(b))
    .filter(({ format }, at, files) => format !== files[at - 1]?.format);
}

function partsOf({ copy, format }: CopyFile): Link[] {
  return [...partsAmong(copy.entry.links).keys()].filter((link) => wholeFormat(link) === format);
}

function bookFile(book: Book, { format, link }: CopyFile, hrefs: Hrefs): Link {
  const href = hrefs.resource(`/get/${book.id}/${nameInUrl(book.fileName, format)}`);
  // KOReader would label both of these by their last extension.
  const title = format.extension.includes('.') ? format.name.toUpperCase() : undefined;
  return { rel: link.rel, href, type: format.type, title, length: link.length };
}

function isOtherOffer(link: Link): boolean {
  return isAcquisition(link) && !wholeFormat(link);
}

function isStream({ rel }: Link): boolean {
  return rel === Rel.stream;
}

/** On a web page: the link to where an entry without a page of its own is shelved. */
export const SHELVE = 'shelve';

export function shelveLinks(key: string | undefined, hrefs: Hrefs): Link[] {
  return key && hrefs.format === 'html'
    ? [{ rel: SHELVE, href: hrefs.feed(`/shelve/${key}`) }]
    : [];
}
