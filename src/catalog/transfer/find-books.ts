import type { Book, Library } from '../../aggregate/library/library.js';
import { cleanText } from '../../aggregate/metadata/clean-text.js';
import { inSlices } from '../../base/slicing/in-slices.js';
import type { Title } from '../../shelves/wanted.js';
import { matchRow } from '../../wanted/match-row.js';
import type { DataFile, NamedBook } from './data-file.js';

/** The books of a file that this library has, by the ids that the file gives them. */
export async function findBooks({ books }: DataFile, library: Library): Promise<Map<string, Book>> {
  const found = new Map<string, Book>();
  await inSlices(books.length, (at) => {
    const named = books[at];
    const book = named && (sameId(named, library) ?? alike(named, library));
    if (book) found.set(named.id, book);
  });
  return found;
}

export function titleOf({ title, authors: [author = ''], series, isbns }: NamedBook): Title {
  return { title: cleanText(title), author: cleanText(author), series, isbns };
}

/** On another server, the same id may be another book's. */
function sameId(
  { id, title, authors }: DataFile['books'][number],
  library: Library,
): Book | undefined {
  const book = library.book(id);
  return book?.title === title && book.authors[0] === authors[0] ? book : undefined;
}

/** The book that it would merge with, or else the one that a reading list's row would name. */
function alike(named: NamedBook, library: Library): Book | undefined {
  const { title, series, languages, isbns: identifiers } = named;
  const authors = named.authors.map((name) => ({ name }));
  const entry = { id: '', title, authors, series, languages, identifiers, links: [] };
  return library.match(entry) ?? matchRow({ ...titleOf(named), shelf: 'to-read' }, library);
}
