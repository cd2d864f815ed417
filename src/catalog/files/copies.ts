import type { Book } from '../../aggregate/library/library.js';
import { type FileFormat, formatOf } from '../../opds/file-formats.js';
import { isWholeFile } from '../../opds/links.js';
import type { Column, Entry, Link } from '../../opds/model.js';
import { listOf, uniqueBy } from '../../opds/values/field-values.js';
import { partsAmong } from '../../proxy/links/parts.js';
import type { EntryAddress } from '../../store/page-store.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Catalog } from '../catalog.js';

/** One source's entry for a book. */
export interface Copy {
  readonly upstream: Upstream;
  readonly entry: Entry;
}

/** Reads the copies of all these books from the store at once. */
export async function copiesOf(
  catalog: Pick<Catalog, 'pages' | 'sources'>,
  books: readonly (Book | undefined)[],
): Promise<Copy[][]> {
  const addresses: EntryAddress[] = [];
  for (const book of books) for (const address of book?.copies ?? []) addresses.push(address);
  const unread = (await catalog.pages.entries(addresses)).values();
  return books.map((book) =>
    (book?.copies ?? [])
      .map(({ slug }) => asCopy(catalog, slug, withSummary(unread.next().value, book)))
      .filter((copy) => copy !== undefined),
  );
}

function withSummary(entry: Entry | undefined, book: Book | undefined): Entry | undefined {
  return entry && book?.summary !== undefined ? { ...entry, description: book.summary } : entry;
}

/** Nothing for a source that a reload has removed since the library was built. */
export function asCopy(
  catalog: Pick<Catalog, 'sources'>,
  slug: string,
  entry?: Entry,
): Copy | undefined {
  const upstream = catalog.sources.find(slug);
  return upstream && entry && { upstream, entry };
}

/** The custom columns of all these copies. Where two have the same one, the earlier copy's counts. */
export function columnsOf(copies: readonly Pick<Copy, 'entry'>[]): Column[] | undefined {
  const columns = copies.flatMap(({ entry }) => entry.columns ?? []);
  return listOf(uniqueBy(columns, ({ name }) => name));
}

/** A copy's first link to a file of some format. */
export interface CopyFile {
  readonly copy: Copy;
  readonly link: Link;
  readonly format: FileFormat;
  /** It is only the first of several that make up the book, such as tracks. */
  readonly isPart: boolean;
}

export function filesOf(copies: readonly Copy[]): CopyFile[] {
  const files: CopyFile[] = [];
  for (const copy of copies) {
    const parts = partsAmong(copy.entry.links);
    for (const link of copy.entry.links) {
      const format = wholeFormat(link);
      if (!format || files.some((file) => file.copy === copy && file.format === format)) continue;
      files.push({ copy, link, format, isPart: parts.has(link) });
    }
  }
  return files;
}

/** The format in which this link offers the whole book, if it does and we know the format. */
export function wholeFormat(link: Link): FileFormat | undefined {
  return isWholeFile(link) ? formatOf(link) : undefined;
}
