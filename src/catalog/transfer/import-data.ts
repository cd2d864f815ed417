import type { Book } from '../../aggregate/library/library.js';
import { FieldError } from '../../base/field-error.js';
import { nameKey } from '../../search/match/named-sets.js';
import type { DatedStatus, Shelf } from '../../shelves/shelf.js';
import { roomForTitles, wantTitles } from '../../shelves/wanted.js';
import type { Catalog } from '../catalog.js';
import { HOLDERS } from '../shelving.js';
import { type DataFile, readDataFile } from './data-file.js';
import { findBooks, titleOf } from './find-books.js';
import type { ImportReport } from './import-report.js';

/** A file, and those of its books that the reader's library has. */
interface Import {
  readonly catalog: Catalog;
  readonly file: DataFile;
  readonly found: ReadonlyMap<string, Book>;
}

type FileShelf = DataFile['shelves'][number];

/**
 * Adds a file's contents to what the reader has, and removes nothing. So the same file can be
 * imported again, once the library has more of its books.
 */
export async function importData(catalog: Catalog, bytes: Buffer): Promise<ImportReport> {
  const file = readDataFile(bytes);
  await catalog.untilLoaded();
  const found = await findBooks(file, catalog.library());
  const job = { catalog, file, found };
  checkRoom(job);
  const shelves = await importShelves(job);
  // Places first, so that a status which only repeats its place isn't stored as set by hand.
  const places = await importPlaces(job);
  const statuses = await importStatuses(job);
  const missing = file.books.filter(({ id }) => !found.has(id));
  const wanted = await importWanted(job);
  return {
    shelves: file.shelves.length - shelves.length,
    books: found.size,
    statuses,
    places: places ?? 0,
    missing: missing.map(({ title, authors: [author = ''] }) => ({ title, author })),
    notes: [
      ...shelves,
      ...(places === undefined ? ['Places were left out, as this server has no login.'] : []),
      ...wanted,
    ],
  };
}

function namesakeOf({ shelves }: Catalog, { name }: FileShelf): Shelf | undefined {
  const key = nameKey(name);
  return shelves.own.find((shelf) => nameKey(shelf.name) === key);
}

/** The first added first. */
function booksToAdd({ catalog, found }: Import, listed: FileShelf, shelf?: Shelf): Book[] {
  const books = listed.books.toReversed().flatMap((id) => found.get(id) ?? []);
  const distinct = [...new Map(books.map((book) => [book.id, book])).values()];
  return distinct.filter(({ id }) => !(shelf && catalog.shelves.has(shelf, id)));
}

/** Before anything is changed. */
function checkRoom(job: Import): void {
  const { shelves } = job.catalog;
  const own = new Map(shelves.own.map((shelf) => [nameKey(shelf.name), shelf]));
  const needed = { shelves: 0, books: 0 };
  for (const listed of job.file.shelves) {
    const shelf = own.get(nameKey(listed.name));
    if (!shelf) needed.shelves++;
    needed.books += booksToAdd(job, listed, shelf).length;
  }
  shelves.checkRoom(needed);
}

/** Returns why each shelf that was left out was. */
async function importShelves(job: Import): Promise<string[]> {
  // A query may name a shelf that comes later in the file.
  for (let waiting = job.file.shelves; ; ) {
    const refused = new Map<FileShelf, string>();
    for (const listed of waiting) {
      const reason = await importShelf(job, listed);
      if (reason) refused.set(listed, `The shelf “${listed.name}” was left out. ${reason}`);
    }
    if (refused.size === waiting.length) return [...refused.values()];
    waiting = [...refused.keys()];
  }
}

async function importShelf(job: Import, listed: FileShelf): Promise<string | undefined> {
  const { shelves, books } = job.catalog;
  const { name, query, shared } = listed;
  try {
    const shelf =
      namesakeOf(job.catalog, listed) ?? (await shelves.create({ name, query, shared }));
    if (shelf.query !== query) return 'You have another one of that name.';
    const added = query ? [] : booksToAdd(job, listed, shelf);
    if (added.length === 0) return undefined;
    await books.retainMany(added, HOLDERS.shelf(shelf.id));
    await shelves.addMany(
      shelf.id,
      added.map(({ id }) => id),
      true,
    );
    return undefined;
  } catch (error) {
    if (error instanceof FieldError) return `Its ${error.message}`;
    throw error;
  }
}

/** Returns how many were later than ours. Undefined if this server keeps none. */
async function importPlaces({ catalog, file, found }: Import): Promise<number | undefined> {
  const { sync } = catalog;
  if (file.places.length === 0) return 0;
  if (!sync) return undefined;
  const known = await sync.documents.originsOf(file.places.map(({ document }) => document));
  for (const [at, { book: id = '', document }] of file.places.entries()) {
    const book = found.get(id);
    // All readers share what is known of a document, so a file overrules none of it.
    if (!book || known[at]?.length) continue;
    await sync.documents.record([document.toLowerCase()], { id: book.id });
  }
  return sync.places.merge(
    file.places.map(({ book: _, at, ...place }) => ({ ...place, at: pastTime(catalog, at) })),
  );
}

async function importStatuses({ catalog, file, found }: Import): Promise<number> {
  const later = new Map<string, DatedStatus>();
  const held: Book[] = [];
  for (const { book: id, status, at: time } of file.statuses) {
    const book = found.get(id);
    if (!book) continue;
    const [ours, at] = [
      later.get(book.id) ?? catalog.statuses.of(book.id),
      pastTime(catalog, time),
    ];
    if (status === ours.status || at < ours.at) continue;
    later.set(book.id, { status, at, imported: true });
    if (status === 'want' || status === 'reading') held.push(book);
  }
  await catalog.books.retainMany(held, HOLDERS.status(catalog));
  await catalog.statuses.setMany(later);
  return later.size;
}

/** A wanted book that no source here has is wanted by its title. Returns a note if not all fit. */
async function importWanted({ catalog, file, found }: Import): Promise<string[]> {
  const ids = new Set(file.statuses.flatMap(({ book, status }) => (status === 'want' ? book : [])));
  const absent = file.books.filter(({ id }) => ids.has(id) && !found.has(id));
  const titles = [...file.wanted, ...absent].map(titleOf);
  const fitting = titles.slice(0, roomForTitles(catalog));
  if (fitting.length > 0) await wantTitles(catalog, fitting);
  return fitting.length < titles.length
    ? ['Not all missing titles are in Wanted, which takes 1,000 besides a reading list.']
    : [];
}

/** A time in the future would overrule all that the reader does until then. */
function pastTime({ clock }: Catalog, time: string): number {
  return Math.min(Date.parse(time), clock.now());
}
