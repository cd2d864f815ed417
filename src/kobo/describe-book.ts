import { escapeText } from 'entities';
import type { Book } from '../aggregate/library/library.js';
import { digest } from '../base/hash.js';
import { type Copy, type CopyFile, copiesOf, filesOf } from '../catalog/files/copies.js';
import { isImage, Rel } from '../opds/links.js';
import type { Upstream } from '../upstream/upstream.js';
import { bookOf, type Kobo } from './kobo.js';
import { bookMetadata } from './protocol/entitlement.js';
import type { HeldBook } from './records.js';

/** For a source that states none. A Kobo needs some size, and only checks its free space by it. */
const USUAL_SIZE = 2 ** 20;
/** A page of 100 books must stay small enough for an e-reader. */
const LONGEST_DESCRIPTION = 10_000;

export interface Description {
  readonly metadata: object;
  readonly held: HeldBook;
}

/** Undefined if no copy has a file for a Kobo. `id` is the one that the Kobo knows the book by. */
export function describeBook(
  { address }: Kobo,
  id: string,
  { book, copies }: { readonly book: Book; readonly copies: readonly Copy[] },
  known?: HeldBook,
): Description | undefined {
  const file = fileAmong(copies);
  if (!file) return undefined;
  const details = detailsOf(id, book, copies);
  const size = known?.size ?? (file.link.length || USUAL_SIZE);
  const url = `${address}/v1/books/${id}/file/book.kepub.epub`;
  return {
    metadata: bookMetadata(id, details, { url, size }),
    held: {
      details: digest(JSON.stringify(details)),
      size,
      slug: file.copy.upstream.source.slug,
      url: file.link.href,
    },
  };
}

/** What a Kobo asks for before it downloads a book. */
export async function metadataOf(kobo: Kobo, id: string): Promise<object[]> {
  const book = bookOf(kobo, id);
  const [copies = []] = await copiesOf(kobo.catalog, [book]);
  const known = await kobo.records.books.get(id);
  const description = describeBook(kobo, id, { book, copies }, known?.value);
  return description ? [description.metadata] : [];
}

/** A source's own kepub, or else an EPUB to make one of. */
export function fileAmong(copies: readonly Copy[]): CopyFile | undefined {
  const files = filesOf(copies).filter(({ isPart }) => !isPart);
  const named = (name: string) => files.find(({ format }) => format.name === name);
  return named('kepub') ?? named('epub');
}

export function coverAmong(
  copies: readonly Copy[],
): { upstream: Upstream; url: string } | undefined {
  for (const { upstream, entry } of copies) {
    const link = entry.links.find(({ rel }) => rel === Rel.image) ?? entry.links.find(isImage);
    if (link) return { upstream, url: link.href };
  }
  return undefined;
}

function detailsOf(id: string, book: Book, copies: readonly Copy[]): object {
  const { title, authors, series, publisher, languages, year, isbns } = book;
  const cover = coverAmong(copies);
  const description = copies.find(({ entry }) => entry.description)?.entry.description ?? '';
  return {
    Title: title,
    Contributors: authors,
    ContributorRoles: authors.map((Name) => ({ Name })),
    // It is shown as HTML. An empty one would leave the earlier one standing.
    Description:
      escapeText(description.slice(0, LONGEST_DESCRIPTION)).replaceAll('\n', '<br/>') || ' ',
    Language: languages.find(({ length }) => length === 2) ?? 'en',
    Isbn: isbns[0],
    PublicationDate: publicationDate(copies, year),
    Publisher: { Name: publisher ?? '', Imprint: '' },
    // A Kobo keeps a cover for as long as its id stays the same.
    CoverImageId: cover ? `${id}-${digest(cover.url).replace(/\W|_/g, '').slice(0, 8)}` : id,
    Series: series && {
      Id: digest(series.name),
      Name: series.name,
      Number: series.position,
      NumberFloat: series.position,
    },
  };
}

function publicationDate(copies: readonly Copy[], year: number | undefined): string | undefined {
  const issued = copies.find(({ entry }) => entry.issued)?.entry.issued ?? String(year);
  const [, inYear, month = '01', day = '01'] =
    /^(\d{4})(?:-(\d\d))?(?:-(\d\d))?$/.exec(issued) ?? [];
  return inYear && `${inYear}-${month}-${day}T00:00:00Z`;
}
