import type { Book, Hit } from '../../aggregate/library/library.js';
import type { Filling, Gap, GapFiller } from '../../enrich/gap-filler.js';
import { bookFileName } from '../../opds/book-file-name.js';
import { isBook, isImage } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import { type Sealing, sealEntry, sealLinks } from '../../proxy/links/seal-entry.js';
import { isDown, type Upstream } from '../../upstream/upstream.js';
import type { Catalog } from '../catalog.js';
import { asCopy, type Copy, columnsOf, copiesOf } from '../files/copies.js';
import { liveKeyOf } from '../live-keys.js';
import { markUnavailable, viaLink } from './available-now.js';
import {
  bookLinks,
  type Copies,
  copyLinks,
  resumable,
  type Sealed,
  shelveLinks,
  withRemark,
} from './book-links.js';

export interface ListedBook extends Pick<Hit, 'metadata' | 'book' | 'live'> {
  /** Why it is on this list. */
  readonly reason?: string;
  /** Added to the label of each of its files. */
  readonly onButtons?: string;
  /** How much of it is read, from 0 to 1. */
  readonly percentage?: number;
}

/** On a web page: the link whose title credits whoever filled the book's gaps. */
export const DESCRIBED_BY = 'describedby';

export function listed(book: Book, reason?: string): ListedBook {
  return { metadata: book, book, live: [], reason };
}

/** Without those that the library lacks. */
export function booksOf({ library }: Catalog, ids: readonly string[]): ListedBook[] {
  return ids.flatMap((id) => library().book(id) ?? []).map((book) => listed(book));
}

/** One entry per book, with all that its copies offer. */
export async function bookEntries(
  catalog: Catalog,
  hrefs: Hrefs,
  items: readonly ListedBook[],
): Promise<Entry[]> {
  const stored = await copiesOf(
    catalog,
    items.map(({ book }) => book),
  );
  const { sealer, gaps, availability } = catalog;
  const maker = {
    hrefs,
    gaps,
    availability,
    sealing: ({ source }: Upstream) => ({ source, sealer, hrefs }),
  };
  return items.flatMap((item, index) => {
    const indexed = stored[index] ?? [];
    const live = item.live.flatMap(({ slug, entry }) => asCopy(catalog, slug, entry) ?? []);
    const [first, ...others] = [...indexed, ...live];
    if (!first) return [];
    if (!isBook(first.entry)) return folderHit(first, maker.sealing(first.upstream));
    return mergedEntry(item, { all: [first, ...others], indexed }, maker);
  });
}

/** What all entries of one page are made with. */
interface Maker {
  readonly hrefs: Hrefs;
  readonly gaps?: GapFiller;
  readonly availability: Catalog['availability'];
  sealing(upstream: Upstream): Sealing;
}

function mergedEntry(item: ListedBook, copies: Copies, maker: Maker): Entry {
  const { metadata, book, reason, onButtons, percentage } = item;
  const { hrefs, gaps, sealing } = maker;
  const { title, authors, series, subjects, languages, publisher, isbns } = metadata;
  const [first] = copies.all;
  const any = <K extends keyof Entry>(key: K): Entry[K] | undefined =>
    copies.all.find(({ entry }) => entry[key] !== undefined)?.entry[key];
  const upstreams = [...new Set(copies.all.map(({ upstream }) => upstream))];
  const names = upstreams.map((each) => each.source.name + (isDown(each) ? ' (down)' : ''));
  // A web page lists the sources by themselves. KOReader shows nothing but the description.
  const from = hrefs.format !== 'html' && `From: ${names.join(', ')}`;
  const fileName = book?.fileName ?? bookFileName(title, authors[0]);
  const sealed: Sealed = ({ upstream }, links) => sealLinks(links, sealing(upstream), fileName);
  const offers = withRemark(copyLinks(copies, book, hrefs, sealed), onButtons);
  const filling = book && gaps && fillingOf(gaps, book, copies.all);
  const description = any('description') || filling?.description;

  return {
    id: book
      ? `urn:opds-aggregator:book:${book.id}`
      : sealEntry(first.entry, sealing(first.upstream)).id,
    updated: book ? new Date(book.firstSeen).toISOString() : first.entry.updated,
    title,
    authors: authors.map((name) => ({ name, href: book && hrefs.feed('/authors', { name }) })),
    series: series && { href: book && hrefs.feed('/series', { name: series.name }), ...series },
    subjects: subjects.map((name) => ({ name })),
    identifiers: isbns.map((isbn) => `urn:isbn:${isbn}`),
    languages,
    publisher,
    subtitle: any('subtitle'),
    contributors: any('contributors')?.map(({ name, role }) => ({ name, role })),
    description: [reason, description, from].filter(Boolean).join('\n\n') || undefined,
    issued: any('issued') ?? metadata.year?.toString().padStart(4, '0'),
    rights: any('rights'),
    numberOfPages: any('numberOfPages'),
    rating: metadata.rating,
    columns: columnsOf(copies.all),
    links: [
      ...markUnavailable(offers, copies.all, maker).map((link) => resumable(link, percentage)),
      ...(filling ? filledLinks(filling, gaps, maker) : []),
      ...(book ? bookLinks(book, hrefs) : shelveLinks(liveKeyOf(item.live), hrefs)),
      ...upstreams.map((upstream) => viaLink(upstream, hrefs)),
    ],
  };
}

const IS_FILLED: Readonly<Record<Gap, (entry: Entry) => unknown>> = {
  cover: ({ links }) => links.some(isImage),
  description: ({ description }) => description,
  subjects: ({ subjects }) => subjects?.length,
  year: ({ issued }) => issued,
};

/** The gaps are those of the copies, as the book may have been supplemented already. */
function fillingOf(filler: GapFiller, book: Book, copies: readonly Copy[]): Filling | undefined {
  const gaps = (Object.keys(IS_FILLED) as Gap[]).filter(
    (gap) => !copies.some(({ entry }) => IS_FILLED[gap](entry)),
  );
  return gaps.length > 0 ? filler.fill(book, gaps) : undefined;
}

function filledLinks({ images }: Filling, filler: GapFiller, { hrefs, sealing }: Maker): Link[] {
  const covers = sealLinks(images, sealing(filler.covers));
  const credit = { rel: DESCRIBED_BY, title: filler.name, href: filler.covers.source.url };
  return hrefs.format === 'html' ? [...covers, credit] : covers;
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
