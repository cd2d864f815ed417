import { digest } from '../../../base/hash.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { parentOf, type RawPath } from '../disk/raw-path.js';
import type { KnownFile } from '../scan/known-file.js';
import { type Held, heldAmong } from '../scan/sudden-loss.js';
import { type Book, keyOf } from './book.js';
import { factsOfBook } from './book-facts.js';
import { booksInFolder, uuidOf } from './books-in-folder.js';
import { ComicRuns } from './comic-runs.js';

export interface Folder {
  readonly path: RawPath;
  readonly folders: Folder[];
  readonly books: Book[];
}

/** The books of one scan, arranged to be served. */
export interface Inventory {
  /** Differs whenever any feed does. */
  readonly version: string;
  /** By `folderId`. Only those with books in or below them. */
  readonly folders: ReadonlyMap<string, Folder>;
  /** Each book once, however many copies of it there are. */
  readonly newest: readonly Book[];
  /** By `keyOf`, now or before its last change. */
  fileAt(key: string): KnownFile | undefined;
  /** The id of the book that has the file at this path. */
  idAt(path: RawPath): string | undefined;
  readonly flawed: readonly KnownFile[];
  readonly held?: Held;
}

export const folderId = (path: RawPath): string => digest(path);

export async function takeInventory(known: Iterable<KnownFile>): Promise<Inventory> {
  const slice = new TimeSlice();
  // Oldest first, so that an id stays with the book that had it first.
  const all = [...known].sort((a, b) => a.added - b.added || (a.path < b.path ? 1 : -1));
  const byFolder = new Map<RawPath, KnownFile[]>([['', []]]);
  for (const file of all) {
    if (slice.spent) await slice.pause();
    const parent = parentOf(file.path);
    const siblings = byFolder.get(parent);
    if (siblings) siblings.push(file);
    else byFolder.set(parent, [file]);
  }

  const { tree, revisions } = await arrange(byFolder);
  let byKey: Map<string, KnownFile> | undefined;
  let ids: Map<RawPath, string> | undefined;
  return {
    version: digest(revisions.join()),
    folders: tree.folders,
    newest: [...tree.books.values()].reverse().sort((a, b) => b.added - a.added),
    fileAt(key) {
      byKey ??= index(all);
      return byKey.get(key);
    },
    idAt(path) {
      ids ??= idsByPath(tree.folders.values());
      return ids.get(path);
    },
    flawed: all.filter(({ flaw }) => flaw),
    held: heldAmong(all),
  };
}

function idsByPath(folders: Iterable<Folder>): Map<RawPath, string> {
  const books = [...folders].flatMap((folder) => folder.books);
  return new Map(books.flatMap(({ id, files }) => files.map(({ path }) => [path, id] as const)));
}

async function arrange(
  byFolder: ReadonlyMap<RawPath, readonly KnownFile[]>,
): Promise<{ tree: Tree; revisions: string[] }> {
  const slice = new TimeSlice();
  const runs = new ComicRuns();
  const found: [RawPath, Book][] = [];
  for (const [path, inFolder] of byFolder) {
    for (const book of booksInFolder(inFolder)) {
      if (slice.spent) await slice.pause();
      runs.add(book);
      found.push([path, book]);
    }
  }
  const tree = new Tree();
  const revisions: string[] = [];
  for (const [path, book] of found) {
    if (slice.spent) await slice.pause();
    revisions.push(tree.add(path, runs.setApart(book)).revision);
  }
  return { tree, revisions };
}

function index(files: readonly KnownFile[]): Map<string, KnownFile> {
  const byKey = new Map<string, KnownFile>();
  for (const file of files) {
    if (file.formerHash) byKey.set(keyOf({ path: file.path, hash: file.formerHash }), file);
  }
  for (const file of files) byKey.set(keyOf(file), file);
  return byKey;
}

class Tree {
  readonly folders = new Map<string, Folder>();
  readonly books = new Map<string, Book>();
  readonly #byPath = new Map<RawPath, Folder>();

  constructor() {
    this.#folderAt('');
  }

  add(path: RawPath, found: Book): Book {
    const book = this.#withOwnId(found);
    if (!this.books.has(book.id)) this.books.set(book.id, book);
    // Calibre gives each book a folder, which would be a tap for nothing.
    const hasOwnFolder = /(^|\/)metadata\.(opf|db)$/i.test(book.metadata?.path ?? '');
    this.#folderAt(hasOwnFolder ? parentOf(path) : path).books.push(book);
    return book;
  }

  /** Equal bytes under another title, such as two empty files, must not hide each other. */
  #withOwnId(book: Book): Book {
    const holder = this.books.get(book.id);
    if (!holder) return book;
    const essence = (each: Book): string => `${factsOfBook(each).title} ${each.files.map(keyOf)}`;
    if (essence(holder) === essence(book)) return book;
    return { ...book, id: uuidOf(essence(book)), revision: `${book.revision} apart` };
  }

  #folderAt(path: RawPath): Folder {
    let folder = this.#byPath.get(path);
    if (!folder) {
      folder = { path, folders: [], books: [] };
      this.#byPath.set(path, folder);
      this.folders.set(folderId(path), folder);
      if (path) this.#folderAt(parentOf(path)).folders.push(folder);
    }
    return folder;
  }
}
