import type { Book, Library } from '../aggregate/library/library.js';
import { nameKey } from '../aggregate/merge/name-key.js';
import { titleKey } from '../aggregate/merge/title-key.js';
import { cleanMetadata } from '../aggregate/metadata/clean-metadata.js';
import type { Entry } from '../opds/model.js';
import { terms } from '../search/text/analyzer.js';
import type { ReadingRow } from './reading-row.js';

export interface MatchedRow extends ReadingRow {
  readonly book?: Book;
}

const WORDS_SEARCHED = 12;
const HITS_COMPARED = 20;

export function entryOf({ title, author, isbns }: ReadingRow): Entry {
  return { id: '', title, authors: [{ name: author }], identifiers: isbns, links: [] };
}

export function matchRow(row: ReadingRow, library: Library): Book | undefined {
  const entry = entryOf(row);
  // A row that fits two editions would merge with neither, but its reader can have either.
  const book = library.match(entry) ?? library.editions(entry)[0];
  return book ?? (row.author ? undefined : onlyBookTitled(cleanMetadata(entry).title, library));
}

/** A title alone names a book as long as just one author has written under it. */
function onlyBookTitled(title: string, library: Library): Book | undefined {
  const { key, generic } = titleKey(title);
  const words = terms(title).slice(0, WORDS_SEARCHED).join(' ').slice(0, 500);
  if (generic || !words) return undefined;
  const request = { query: `title:"${words}"`, offset: 0, limit: HITS_COMPARED };
  const books = library
    .find(request)
    .hits.flatMap(({ book }) => (book && titleKey(book.title).key === key ? book : []));
  const surnames = new Set(books.map(({ authors }) => nameKey(authors[0] ?? '').surname));
  return surnames.size === 1 ? books[0] : undefined;
}
