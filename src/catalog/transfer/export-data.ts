import { inSlices } from '../../base/slicing/in-slices.js';
import { STATUSES } from '../../shelves/shelf.js';
import { bookAt } from '../../shelves/statuses.js';
import type { Catalog } from '../catalog.js';
import { type DataFile, FORMAT, VERSION } from './data-file.js';

/** A reader's own shelves, statuses and places. It names no book that they may not see. */
export async function exportData(catalog: Catalog): Promise<DataFile> {
  await catalog.untilLoaded();
  const places = await placesOf(catalog);
  const library = catalog.library();
  const shelves = catalog.shelves.own.map((shelf) => {
    const { name, query, shared } = shelf;
    return { name, query, shared, books: [...catalog.shelves.shelved(shelf).keys()] };
  });
  const statuses = STATUSES.flatMap((status) =>
    Array.from(catalog.statuses.with(status), ([book, { at }]) => ({
      book,
      status,
      at: timeOf(at),
    })),
  );
  const wanted = catalog.readingList
    .wanted()
    .filter(({ typedAt, book }) => typedAt !== undefined && !book)
    .map(({ title, author, series, isbns }) => {
      return { title, authors: author ? [author] : [], series, isbns: [...isbns], languages: [] };
    });

  const marked = [...statuses, ...places].flatMap(({ book }) => book ?? []);
  const ids = [...new Set([...shelves.flatMap(({ books }) => books), ...marked])];
  const books: DataFile['books'] = [];
  await inSlices(ids.length, (at) => {
    const book = library.book(ids[at] ?? '');
    if (!book) return;
    const { id, title, authors, series, isbns, languages } = book;
    books.push({
      id,
      title,
      authors: [...authors],
      series,
      isbns: [...isbns],
      languages: [...languages],
    });
  });
  return { format: FORMAT, version: VERSION, books, shelves, statuses, places, wanted };
}

async function placesOf({ sync, statuses, library }: Catalog): Promise<DataFile['places']> {
  const places = (await sync?.places.all()) ?? [];
  const opened = new Map(statuses.opened.map((one) => [one.document, one]));
  return places.map(({ document, progress, percentage, device, device_id, at }) => {
    const book = bookAt(opened.get(document)?.origins ?? [], library())?.id;
    return { book, document, progress, percentage, device, device_id, at: timeOf(at) };
  });
}

/** Rounded up, since a status may follow a place by less than a millisecond. */
function timeOf(at: number): string {
  return new Date(Math.ceil(at)).toISOString();
}
