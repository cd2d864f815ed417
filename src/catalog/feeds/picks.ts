import type { Book } from '../../aggregate/library/library.js';
import { RequestError } from '../../base/request-error.js';
import { pageOf } from '../../pagination/window.js';
import { suggestionsFor, wantedIds } from '../../shelves/wanted.js';
import type { Catalog, FeedRoute } from '../catalog.js';
import { booksInHand } from '../reading/books-in-hand.js';
import { bookEntries, booksOf, listed } from './book-entries.js';
import { frame } from './frame.js';
import { listWindow } from './page-size.js';
import { pickedList } from './picked-list.js';

const SIMILAR_BOOKS = 24;

export const oneBook: FeedRoute = async (catalog, request) => {
  const book = requireBook(catalog, request.params.id);
  const entries = await bookEntries(catalog, request.hrefs, [listed(book)]);
  return frame(catalog, request, {
    path: `/book/${book.id}`,
    title: book.title,
    kind: 'acquisition',
    page: pageOf(entries, listWindow(catalog, request)),
  });
};

export const similarBooks: FeedRoute = async (catalog, request) => {
  const book = requireBook(catalog, request.params.id);
  const similar = catalog.library().similar(book, SIMILAR_BOOKS);
  return pickedList(catalog, request, {
    path: `/book/${book.id}/similar`,
    title: `Similar to ${book.title}`,
    trail: [{ title: book.title, href: request.hrefs.feed(`/book/${book.id}`) }],
    order: 'Most similar',
    books: similar.map((pick) => listed(pick.book, pick.reason)),
  });
};

export const wantedBooks: FeedRoute = (catalog, request) =>
  pickedList(catalog, request, {
    path: '/wanted',
    title: 'Wanted',
    books: booksOf(catalog, wantedIds(catalog)),
  });

export const booksForYou: FeedRoute = (catalog, request) =>
  pickedList(catalog, request, {
    path: '/for-you',
    title: 'For you',
    order: 'Best match',
    books: suggestionsFor(catalog).map(({ book, reason }) => listed(book, reason)),
  });

export const continueReading: FeedRoute = async (catalog, request) => {
  // KOReader's list shows only title and author, and it names the file after both. Its download
  // buttons are the next thing that a reader sees.
  const books = booksInHand(catalog).map((book) =>
    book.hasPlace && request.reader === 'KOReader' ? { ...book, onButtons: book.reason } : book,
  );
  // A page's buttons name a find by its key, which may have expired since it was downloaded.
  const finds = request.hrefs.format === 'html' ? books.flatMap(({ live }) => live) : [];
  for (const { slug, entry } of finds) await catalog.books.keysOf(slug, [entry]);
  return pickedList(catalog, request, {
    path: '/reading',
    title: 'Continue reading',
    order: 'Last read',
    books,
    volatile: true,
  });
};

export function requireBook(catalog: Catalog, id = ''): Book {
  const book = catalog.library().book(id);
  if (!book) throw new RequestError(404, 'No source has this book at present.');
  return book;
}
