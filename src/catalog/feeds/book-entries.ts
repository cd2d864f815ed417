import type { Book, Hit } from '../../aggregate/library/library.js';
import type { Metadata } from '../../aggregate/metadata/metadata.js';
import { bookFileName } from '../../opds/book-file-name.js';
import { FILE_FORMATS, type FileFormat } from '../../opds/file-formats.js';
import { isAcquisition, isBook, isImage, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import { nameInUrl } from '../../proxy/download-name.js';
import type { Hrefs } from '../../proxy/hrefs.js';
import { type Sealing, sealEntry, sealLinks } from '../../proxy/seal-entry.js';
import type { Catalog } from '../catalog.js';
import { asCopy, type Copy, copiesOf, wholeFormat } from '../copies.js';

export interface Shelved extends Pick<Hit, 'metadata' | 'book' | 'live'> {
  /** Why it is on this shelf. */
  readonly reason?: string;
}

export function shelved(book: Book, reason?: string): Shelved {
  return { metadata: book, book, live: [], reason };
}

/** One entry per book, with all that its copies offer. */
export async function bookEntries(
  catalog: Catalog,
  hrefs: Hrefs,
  items: readonly Shelved[],
): Promise<Entry[]> {
  const stored = await copiesOf(
    catalog,
    items.map(({ book }) => book),
  );
  const sealing = ({ upstream }: Copy): Sealing => ({
    source: upstream.source,
    sealer: catalog.sealer,
    hrefs,
  });
  return items.flatMap((item, index) => {
    const indexed = stored[index] ?? [];
    const live = item.live.flatMap(({ slug, entry }) => asCopy(catalog, slug, entry));
    const [first, ...others] = [...indexed, ...live];
    if (!first) return [];
    if (!isBook(first.entry)) return folderHit(first, sealing(first));
    return mergedEntry(item, { all: [first, ...others], indexed }, hrefs, sealing);
  });
}

interface Copies {
  readonly all: readonly [Copy, ...Copy[]];
  readonly indexed: readonly Copy[];
}

function mergedEntry(
  { metadata, book, reason }: Shelved,
  copies: Copies,
  hrefs: Hrefs,
  sealing: (copy: Copy) => Sealing,
): Entry {
  const [first] = copies.all;
  const any = <K extends keyof Entry>(key: K): Entry[K] | undefined =>
    copies.all.find(({ entry }) => entry[key] !== undefined)?.entry[key];
  const sources = [...new Set(copies.all.map(({ upstream }) => upstream.source))];
  // A web page lists the sources by themselves. KOReader shows nothing but the description.
  const from = hrefs.format !== 'html' && `From: ${sources.map(({ name }) => name).join(', ')}`;
  const fileName = book?.fileName ?? bookFileName(metadata.title, metadata.authors[0]);
  const sealed = (copy: Copy, links: readonly Link[]): Link[] =>
    sealLinks(links, sealing(copy), fileName);

  return {
    id: book ? `urn:opds-aggregator:book:${book.id}` : sealEntry(first.entry, sealing(first)).id,
    updated: book ? new Date(book.firstSeen).toISOString() : first.entry.updated,
    ...describe(metadata, hrefs, book !== undefined),
    subtitle: any('subtitle'),
    contributors: any('contributors')?.map(({ name, role }) => ({ name, role })),
    description: [reason, any('description'), from].filter(Boolean).join('\n\n') || undefined,
    issued: any('issued') ?? metadata.year?.toString().padStart(4, '0'),
    rights: any('rights'),
    numberOfPages: any('numberOfPages'),
    links: [
      ...offersOf(copies.all).flatMap(({ copy, link, format }) =>
        book && copies.indexed.includes(copy)
          ? bookFile(book, format, link, hrefs)
          : sealed(copy, [link]),
      ),
      ...copies.all.flatMap((copy) => sealed(copy, copy.entry.links.filter(isOtherOffer))),
      ...fromFirstThatHas(copies.all, (link) => link.rel === Rel.stream, sealed),
      ...fromFirstThatHas(copies.all, isImage, sealed),
      ...(book ? bookLinks(book, hrefs) : []),
      ...sources.map(({ slug, name }) => ({
        rel: Rel.via,
        title: name,
        href: hrefs.feed(`/source/${slug}/`),
        type: hrefs.feedType('navigation'),
      })),
    ],
  };
}

function describe(
  metadata: Metadata,
  hrefs: Hrefs,
  isShelved: boolean,
): Omit<Entry, 'id' | 'links'> {
  const { title, authors, series, subjects, languages, publisher, isbns } = metadata;
  const shelf = (path: string, name: string): string | undefined =>
    isShelved ? hrefs.feed(path, { name }) : undefined;
  return {
    title,
    authors: authors.map((name) => ({ name, href: shelf('/authors', name) })),
    series: series && { href: shelf('/series', series.name), ...series },
    subjects: subjects.map((name) => ({ name })),
    identifiers: isbns.map((isbn) => `urn:isbn:${isbn}`),
    languages,
    publisher,
  };
}

interface Offer {
  readonly copy: Copy;
  readonly link: Link;
  readonly format: FileFormat;
}

/** Each format once, from the first copy that has it, the most widely read first. */
function offersOf(copies: readonly Copy[]): Offer[] {
  const offers = new Map<FileFormat, Offer>();
  for (const copy of copies) {
    for (const link of copy.entry.links) {
      const format = wholeFormat(link);
      if (format && !offers.has(format)) offers.set(format, { copy, link, format });
    }
  }
  const rank = ({ format }: Offer): number => FILE_FORMATS.indexOf(format);
  return [...offers.values()].sort((a, b) => rank(a) - rank(b));
}

function isOtherOffer(link: Link): boolean {
  return isAcquisition(link) && !wholeFormat(link);
}

function bookFile(book: Book, format: FileFormat, { rel, length }: Link, hrefs: Hrefs): Link {
  const href = hrefs.resource(`/get/${book.id}/${nameInUrl(book.fileName, format)}`);
  // KOReader would label both of these by their last extension.
  const title = format.extension.includes('.') ? format.name.toUpperCase() : undefined;
  return { rel, href, type: format.type, title, length };
}

function bookLinks({ id }: Book, hrefs: Hrefs): Link[] {
  const type = hrefs.feedType('acquisition');
  const similar = {
    rel: Rel.related,
    title: 'Similar books',
    href: hrefs.feed(`/book/${id}/similar`),
    type,
  };
  // In a feed, `alternate` would promise a fuller entry, and there is none.
  const page = { rel: Rel.alternate, href: hrefs.feed(`/book/${id}`), type };
  return hrefs.format === 'html' ? [page, similar] : [similar];
}

function fromFirstThatHas(
  copies: readonly Copy[],
  isWanted: (link: Link) => boolean,
  sealed: (copy: Copy, links: readonly Link[]) => Link[],
): Link[] {
  const copy = copies.find(({ entry }) => entry.links.some(isWanted));
  return copy ? sealed(copy, copy.entry.links.filter(isWanted)) : [];
}

/**
 * Project Gutenberg answers with a folder per book and the author as its description, which
 * KOReader never shows for a folder.
 */
function folderHit({ upstream, entry }: Copy, sealing: Sealing): Entry {
  const { description = '' } = entry;
  const isByline =
    description.length > 0 && description.length <= 80 && !/\n|^\d/.test(description);
  const authors = entry.authors?.length || !isByline ? entry.authors : [{ name: description }];
  const from = `From: ${upstream.source.name}`;
  return sealEntry(
    {
      ...entry,
      authors,
      group: undefined,
      description: isByline || !description ? from : `${description}\n\n${from}`,
    },
    sealing,
  );
}
