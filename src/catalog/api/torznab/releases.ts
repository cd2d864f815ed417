import type { Book } from '../../../aggregate/library/library.js';
import { authorNames } from '../../../aggregate/metadata/author-names.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { FileFormat } from '../../../opds/file-formats.js';
import type { SearchRequest } from '../../../search/search-request.js';
import { words } from '../../../search/text/analyzer.js';
import type { Catalog } from '../../catalog.js';
import { copiesOf, filesOf } from '../../files/copies.js';
import type { ReleaseSearch } from './read-search.js';

/** One whole file of a book. */
export interface Release {
  readonly book: Book;
  readonly format: FileFormat;
  /** The author that was searched for, and the first author if that is another. */
  readonly authors: readonly string[];
  /** In bytes, if its source says. */
  readonly size?: number;
}

type Selection = Omit<SearchRequest, 'offset' | 'limit'>;

const BOOKS_AT_ONCE = 500;

export async function findReleases(catalog: Catalog, search: ReleaseSearch): Promise<Release[]> {
  await catalog.untilLoaded();
  const library = catalog.library();
  const selection = [selectionOf(search), byAuthorsName(search)].find(
    (each) => each && library.find({ ...each, offset: 0, limit: 0 }).total > 0,
  );
  if (!selection) return [];
  const end = search.offset + search.limit;
  const limit = Math.min(end, BOOKS_AT_ONCE);
  const releases: Release[] = [];
  const slice = new TimeSlice();
  for (let offset = 0, total = 1; offset < total && releases.length < end; offset += limit) {
    const found = library.find({ ...selection, offset, limit });
    const books = found.hits.flatMap(({ book }) => book ?? []);
    releases.push(...(await releasesOf(catalog, books, search)));
    total = found.total;
    if (slice.spent) await slice.pause();
  }
  return releases.slice(search.offset, end);
}

/** Every word must be there as it is spelled: a grab of the wrong book is worse than none. */
function selectionOf(search: ReleaseSearch): Selection | undefined {
  const plain = (text: string): string => words(text).join(' ');
  const given = [search.q, search.title, search.author].filter(Boolean);
  if (search.formats.length === 0 || !given.every(plain)) return undefined;
  const inField = (field: 'title' | 'author'): string[] =>
    search[field] ? [`${field}:(${plain(search[field])})`] : [];
  const newestFirst = { by: 'added', descending: true } as const;
  return {
    matching: 'literal',
    query: given.map(plain).join(' '),
    fields: { title: 1, author: 0.9, series: 0.6 },
    filterQueries: [
      ...inField('title'),
      ...inField('author'),
      `format:(${search.formats.map(({ name }) => `"${name}"`).join(' OR ')})`,
    ],
    sort: given.length > 0 ? [{ by: 'relevance' }, newestFirst] : [newestFirst],
  };
}

/** "JRR Tolkien" has other words than "J. R. R. Tolkien", but is the same author in our index. */
function byAuthorsName(search: ReleaseSearch): Selection | undefined {
  const [author, ...others] = authorNames(search.author);
  const rest = selectionOf({ ...search, author: '' });
  return author && others.length === 0 && rest ? { ...rest, filters: { author } } : undefined;
}

async function releasesOf(
  catalog: Catalog,
  books: readonly Book[],
  search: ReleaseSearch,
): Promise<Release[]> {
  const copies = await copiesOf(catalog, books);
  return books.flatMap((book, at) => {
    const files = filesOf(copies[at] ?? []).filter(({ isPart }) => !isPart);
    const authors = namedAuthors(book, search);
    return search.formats.flatMap((format) => {
      const file = files.find((offered) => offered.format === format);
      return file ? [{ book, format, authors, size: file.link.length }] : [];
    });
  });
}

/** Readarr takes a release only if its title names the author that it searched for. */
function namedAuthors({ authors, title }: Book, { author, q }: ReleaseSearch): string[] {
  const inTitle = new Set(words(title));
  const asked = new Set([...words(author), ...words(q).filter((word) => !inTitle.has(word))]);
  const fit = (name: string): number => words(name).filter((word) => asked.has(word)).length;
  const [best] = authors.toSorted((a, b) => fit(b) - fit(a));
  return [...new Set([best, authors[0]])].filter((name) => name !== undefined);
}
