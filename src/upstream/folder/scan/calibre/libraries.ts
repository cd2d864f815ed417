import { DERIVED_VERSIONS } from '../../../../base/derived-versions.js';
import { digest } from '../../../../base/hash.js';
import { TimeSlice } from '../../../../base/slicing/time-slice.js';
import { CALIBRE_COVER, CALIBRE_DATABASE } from '../../disk/calibre-layout.js';
import { bookName } from '../../disk/file-names.js';
import { below, foldersAbove, nameOf, parentOf, RAW, type RawPath } from '../../disk/raw-path.js';
import type { FoundFile, Walk } from '../../disk/walk.js';
import { FlawError } from '../../flaw.js';
import { calibreEntry } from '../../formats/contents.js';
import { detailsOf, type KnownFile, type PresentFile } from '../known-file.js';
import { kindOf } from '../origins.js';
import { bookFacts } from './book-facts.js';
import { booksInDatabase, type DatabaseParts } from './open-database.js';
import type { CalibreBook } from './read-books.js';

type Known = ReadonlyMap<RawPath, KnownFile>;

export interface WithRecords {
  readonly files: readonly PresentFile[];
  readonly badDatabases: ReadonlyMap<RawPath, string>;
  readonly withoutFiles: readonly RawPath[];
}

interface Library {
  /** Each book's record, and its files. */
  readonly files: PresentFile[];
  readonly withoutFiles: RawPath[];
}

/**
 * The walk's files, with a record for each book of a Calibre library. The record stands in the book's
 * folder like a file called `metadata.db`, and takes the place of its `metadata.opf`.
 */
export async function withCalibreRecords(
  walk: Walk,
  known: Known,
  parts: DatabaseParts,
): Promise<WithRecords> {
  const badDatabases = new Map<RawPath, string>();
  if (walk.databases.length === 0) return { files: walk.files, badDatabases, withoutFiles: [] };
  const folders = await BookFolders.of(walk.files, known);
  const libraries: Library[] = [];
  for (const [database] of walk.databases) {
    try {
      libraries.push(await readLibrary(database, folders, known, parts));
    } catch (error) {
      if (!(error instanceof FlawError)) throw error;
      badDatabases.set(database, error.message);
      libraries.push(asLastRead(parentOf(database), walk.files, known));
    }
  }
  const files = new Map<RawPath, PresentFile>(walk.files.map((file) => [file.path, file]));
  const slice = new TimeSlice();
  for (const file of libraries.flatMap((library) => library.files)) {
    if (slice.spent) await slice.pause();
    files.set(file.path, file);
    if (file.details) files.delete(below(parentOf(file.path), 'metadata.opf'));
  }
  const withoutFiles = libraries.flatMap((library) => library.withoutFiles);
  return { files: [...files.values()], badDatabases, withoutFiles };
}

async function readLibrary(
  database: RawPath,
  folders: BookFolders,
  known: Known,
  parts: DatabaseParts,
): Promise<Library> {
  const library: Library = { files: [], withoutFiles: [] };
  const slice = new TimeSlice();
  for await (const book of booksInDatabase(database, parts)) {
    if (slice.spent) await slice.pause();
    const calibreUuid = book.uuid?.toLowerCase() || `${database} ${book.id}`;
    const folder = below(parentOf(database), raw(book.path));
    const inFolder = folders.filesIn(folder, calibreUuid);
    const formats = book.files.flatMap((name) => fileCalled(raw(name), inFolder) ?? []);
    const cover = inFolder.filter(({ path }) => nameOf(path) === CALIBRE_COVER);
    if (formats[0]) {
      const files = [recordOf(book, formats[0], known), ...formats, ...cover];
      library.files.push(...files.map((file) => ({ ...file, calibreUuid })));
    } else library.withoutFiles.push(folder);
  }
  return library;
}

function recordOf(book: CalibreBook, beside: FoundFile, known: Known): PresentFile {
  const path = below(parentOf(beside.path), CALIBRE_DATABASE);
  const hash = digest(JSON.stringify(book));
  const before = known.get(path);
  const details =
    before?.hash === hash && before.readerVersion === DERIVED_VERSIONS.fileMetadata
      ? detailsOf(before)
      : { hash, facts: bookFacts(book), calibre: calibreEntry(book.timestamp ?? undefined) };
  // It has no size or date of its own.
  return { path, stamp: `0 0 ${hash}`, mount: beside.mount, details };
}

/** Falling back for all books would undo the owner's edits until the database is well again. */
function asLastRead(library: RawPath, found: readonly FoundFile[], known: Known): Library {
  const files = found.flatMap((file): PresentFile[] => {
    const record = known.get(below(parentOf(file.path), CALIBRE_DATABASE));
    const calibreUuid = known.get(file.path)?.calibreUuid;
    if (!record || !calibreUuid || ![...foldersAbove(file.path)].includes(library)) return [];
    const { path, stamp, mount } = record;
    return [
      { path, stamp, mount, calibreUuid, details: detailsOf(record) },
      { ...file, calibreUuid },
    ];
  });
  return { files, withoutFiles: [] };
}

/** Like Calibre, it takes another file of the format if none has the name. */
function fileCalled(name: RawPath, files: readonly FoundFile[]): FoundFile | undefined {
  const ofFormat = bookName(name) ? files.filter(({ path }) => kindOf(path) === kindOf(name)) : [];
  return ofFormat.find(({ path }) => loosely(nameOf(path)) === loosely(name)) ?? ofFormat[0];
}

const raw = (text: string): RawPath => Buffer.from(text).toString(RAW);

/** A library from Windows or macOS may have its names in another case or Unicode form. */
const loosely = (path: RawPath): string =>
  Buffer.from(path, RAW).toString().normalize('NFC').toLowerCase();

/** Finds the files in the folder that the database names for a book. */
class BookFolders {
  readonly #files = new Map<string, FoundFile[]>();
  readonly #formerFolders = new Map<string, RawPath>();

  static async of(files: readonly FoundFile[], known: Known): Promise<BookFolders> {
    const folders = new BookFolders();
    const slice = new TimeSlice();
    for (const file of files) {
      if (slice.spent) await slice.pause();
      const key = loosely(parentOf(file.path));
      const siblings = folders.#files.get(key);
      if (siblings) siblings.push(file);
      else folders.#files.set(key, [file]);
    }
    for (const { path, calibreUuid } of known.values()) {
      if (calibreUuid) folders.#formerFolders.set(calibreUuid, parentOf(path));
    }
    return folders;
  }

  /** An edit that renames the folder may have reached the database before the disk. */
  filesIn(folder: RawPath, uuid: string): readonly FoundFile[] {
    const former = this.#formerFolders.get(uuid) ?? folder;
    return this.#files.get(loosely(folder)) ?? this.#files.get(loosely(former)) ?? [];
  }
}
