import type { Book } from '../../aggregate/library/library.js';
import { RequestError } from '../../base/request-error.js';
import { pageOf } from '../../pagination/window.js';
import type { Catalog, FeedRequest, FeedRoute, ServedFeed } from '../catalog.js';
import { booksInHand } from '../reading/books-in-hand.js';
import { bookEntries, type ListedBook, listed } from './book-entries.js';
import { frame } from './frame.js';
import { syncWindow } from './page-size.js';

// Lists whose books are picked one by one, in an order that is the point of them.

const SIMILAR_BOOKS = 24;

export const oneBook: FeedRoute = (catalog, request) => {
  const book = requireBook(catalog, request.params.id);
  return picks(catalog, request, `/book/${book.id}`, book.title, [listed(book)]);
};

export const similarBooks: FeedRoute = (catalog, request) => {
  const book = requireBook(catalog, request.params.id);
  const similar = catalog.library().similar(book, SIMILAR_BOOKS);
  const items = similar.map((pick) => listed(pick.book, pick.reason));
  return picks(catalog, request, `/book/${book.id}/similar`, `Similar to ${book.title}`, items);
};

export const wantedBooks: FeedRoute = (catalog, request) => {
  const items = catalog.readingList.available().map((book) => listed(book));
  return picks(catalog, request, '/wanted', 'Wanted', items);
};

export const booksForYou: FeedRoute = (catalog, request) => {
  const items = catalog.readingList.forYou().map(({ book, reason }) => listed(book, reason));
  return picks(catalog, request, '/for-you', 'For you', items);
};

export const continueReading: FeedRoute = async (catalog, request) => {
  // KOReader's list shows only title and author, and it names the file after both. Its download
  // buttons are the next thing that a reader sees.
  const books = (await booksInHand(catalog)).map((book) =>
    book.isBegun && request.reader === 'KOReader' ? { ...book, onButtons: book.reason } : book,
  );
  return {
    ...(await picks(catalog, request, '/reading', 'Continue reading', books)),
    volatile: true,
  };
};

export function requireBook(catalog: Catalog, id = ''): Book {
  const book = catalog.library().book(id);
  if (!book) throw new RequestError(404, 'No source has this book at present.');
  return book;
}

async function picks(
  catalog: Catalog,
  request: FeedRequest,
  path: string,
  title: string,
  books: readonly ListedBook[],
): Promise<ServedFeed> {
  const page = pageOf(books, syncWindow(catalog, request));
  const items = await bookEntries(catalog, request.hrefs, page.items);
  return frame(catalog, request, { path, title, kind: 'acquisition', page: { ...page, items } });
}
