import type { Book, Library } from '../aggregate/library/library.js';
import { nameKey } from '../aggregate/merge/name-key.js';
import { titleKey } from '../aggregate/merge/title-key.js';
import { cleanMetadata } from '../aggregate/metadata/clean-metadata.js';
import type { Metadata } from '../aggregate/metadata/metadata.js';
import type { Entry } from '../opds/model.js';
import { terms } from '../search/text/analyzer.js';
import type { ReadingRow } from './reading-row.js';
import { extendsTitle, sameTitle, shareAuthor, splitTitle } from './same-book.js';

export interface MatchedRow extends ReadingRow {
  readonly book?: Book;
}

const WORDS_SEARCHED = 12;
const HITS_COMPARED = 30;
/** These only let another program fetch the book. */
const LICENCES = ['acsm', 'lcpl'];

export function entryOf({ title, author, coAuthors = '', series, isbns }: ReadingRow): Entry {
  const authors = [{ name: author }, { name: coAuthors }];
  return { id: '', title, authors, series, identifiers: isbns, links: [] };
}

/** The book that the row names, if the library has a whole file of it. */
export function matchRow(row: ReadingRow, library: Library): Book | undefined {
  const copy = copiesOf(row, library).find(hasFile);
  if (copy || (row.shelf !== 'to-read' && row.author)) return copy;
  const listed = cleanMetadata(entryOf(row));
  const namesakes = search(listed, library);
  const pick = listed.authors.length > 0 ? byAuthor : byTitle;
  return pick(listed, namesakes).find(hasFile);
}

/** The books that the row would merge with; and other editions, as its reader can have any. */
export function copiesOf(row: ReadingRow, library: Library): Book[] {
  const entry = entryOf(row);
  const book = library.match(entry);
  return book && hasFile(book) ? [book] : [book ?? [], library.editions(entry)].flat();
}

function hasFile({ formats }: Book): boolean {
  return formats.some((format) => !LICENCES.includes(format));
}

function byAuthor(listed: Metadata, namesakes: readonly Book[]): Book[] {
  const books = namesakes.filter(({ authors }) => shareAuthor(listed.authors, authors));
  const keyOf = (title: string): string => titleKey(title).key;
  const main = keyOf(splitTitle(listed.title).main);
  // A name that stands before several subtitles is a series, and none of its books.
  const subtitles = [listed, ...books]
    .map(({ title }) => splitTitle(title))
    .filter((parts) => parts.subtitle && keyOf(parts.main) === main)
    .map(({ subtitle }) => keyOf(subtitle));
  const isSeries = new Set(subtitles).size > 1;
  const isVariant = (book: Book): boolean =>
    (extendsTitle(listed, book) || extendsTitle(book, listed)) &&
    !(isSeries && keyOf(splitTitle(book.title).main) === main);
  return [...books.filter((book) => sameTitle(listed, book)), ...books.filter(isVariant)];
}

/** A title alone names a book as long as just one author has written under it. */
function byTitle(listed: Metadata, namesakes: readonly Book[]): Book[] {
  const books = namesakes.filter((book) => sameTitle(listed, book));
  const surnames = new Set(books.map(({ authors }) => nameKey(authors[0] ?? '').surname));
  return surnames.size === 1 ? books : [];
}

/** The books with its main title or its subtitle in theirs, and a word of an author's name. */
function search({ title, authors }: Metadata, library: Library): Book[] {
  const { main, subtitle } = splitTitle(title.replace(/ [([].*/, ''));
  const phrases = (authors.length > 0 ? [main.replace(/^(?:the|an?) /i, ''), subtitle] : [title])
    .map((text) => terms(text).slice(0, WORDS_SEARCHED).join(' ').slice(0, 200))
    .filter(Boolean);
  if (phrases.length === 0) return [];
  const names = authors
    .flatMap((name) => terms(name))
    .filter((word) => word.length < 30 && !/^[a-z]$/.test(word))
    .slice(0, 2 * WORDS_SEARCHED);
  const anyOf = (field: string, texts: readonly string[]): string =>
    texts.map((text) => `${field}:"${text}"`).join(' OR ');
  const { hits } = library.find({
    query: anyOf('title', phrases),
    filterQueries: names.length > 0 ? [anyOf('author', names)] : [],
    matching: 'literal',
    offset: 0,
    limit: HITS_COMPARED,
  });
  return hits.flatMap(({ book }) => book ?? []);
}
