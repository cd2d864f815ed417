import type { Book } from '../aggregate/library/library.js';
import type { Shelf, ShelfSettings, Status } from '../shelves/shelf.js';
import { dropTitles, type Title, wantTitles } from '../shelves/wanted.js';
import { keyOf } from '../users/viewer.js';
import { matchRow } from '../wanted/match-row.js';
import type { Catalog } from './catalog.js';

// The changes of shelves and statuses that name a book by its key in a search. A book is retained
// in the library before it is shelved and released after it is taken off, so a crash loses none.

/** What retains a book. Part of the store format. */
export const HOLDERS = {
  shelf: (id: string): string => `shelf:${id}`,
  /** While they want it or are reading it. */
  status: ({ viewer }: Catalog): string => `status:${keyOf(viewer)}`,
  /** A find that has joined the library by being given a status, for as long as it has one. */
  find: ({ viewer }: Catalog): string => `find:${keyOf(viewer)}`,
};

export async function createShelf(
  catalog: Catalog,
  settings: ShelfSettings,
  firstKey?: string,
): Promise<Shelf> {
  await catalog.untilLoaded();
  const shelf = await catalog.shelves.create(settings);
  try {
    if (firstKey) await shelve(catalog, shelf.id, firstKey);
    return shelf;
  } catch (error) {
    await deleteShelf(catalog, shelf.id);
    throw error;
  }
}

export async function deleteShelf({ shelves, books }: Catalog, id: string): Promise<void> {
  await shelves.delete(id);
  await books.releaseAll(HOLDERS.shelf(id));
}

export async function shelve({ shelves, books }: Catalog, id: string, key: string): Promise<void> {
  shelves.checkHandMade(id);
  const book = await books.retain(key, HOLDERS.shelf(id));
  try {
    await shelves.add(id, book);
  } catch (error) {
    const shelf = shelves.find(id);
    if (!shelf || !shelves.has(shelf, book.id)) await books.release(key, HOLDERS.shelf(id));
    throw error;
  }
}

export async function unshelve(catalog: Catalog, id: string, key: string): Promise<void> {
  catalog.shelves.checkHandMade(id);
  const book = await bookOrLiveHit(catalog, key);
  if (!book) return;
  await catalog.shelves.remove(id, book);
  await catalog.books.release(book.id, HOLDERS.shelf(id));
}

export async function statusOf(catalog: Catalog, key: string): Promise<Status> {
  const book = await bookOrLiveHit(catalog, key);
  return book ? catalog.statuses.of(book.id).status : 'none';
}

export async function setStatus(catalog: Catalog, key: string, status: Status): Promise<void> {
  const { books, statuses } = catalog;
  const known = await bookOrLiveHit(catalog, key);
  // That takes a find off Continue reading, and is no reason for it to join the library.
  if (!known && status === 'none') return statuses.set({ id: key }, status);
  const book = known ?? (await books.retain(key, HOLDERS.find(catalog)));
  const isHeld = status === 'want' || status === 'reading';
  if (isHeld) await books.retain(book.id, HOLDERS.status(catalog));
  await statuses.set(book, status);
  await dropTitles(catalog, (row) => row.book?.id === book.id);
  if (!isHeld) await books.release(book.id, HOLDERS.status(catalog));
  if (status === 'none') await books.release(book.id, HOLDERS.find(catalog));
}

/** Returns the book, if the library has it already. */
export async function wantTitle(catalog: Catalog, title: Title): Promise<Book | undefined> {
  await catalog.untilLoaded();
  const book = matchRow({ ...title, shelf: 'to-read' }, catalog.library());
  await (book ? setStatus(catalog, book.id, 'want') : wantTitles(catalog, [title]));
  return book;
}

/** Undefined for a live hit that hasn't joined the library. Any other key is refused. */
async function bookOrLiveHit({ books }: Catalog, key: string): Promise<Book | undefined> {
  const book = await books.find(key);
  if (!book) await books.titleOf(key);
  return book;
}
