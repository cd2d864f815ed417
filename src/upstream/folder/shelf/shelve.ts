import { createHash } from 'node:crypto';
import { digest } from '../../../base/hash.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { parentOf, type RawPath } from '../disk/raw-path.js';
import type { KnownFile } from '../scan/known-file.js';
import { type Book, keyOf, revisionOf } from './book.js';
import { factsOfBook } from './book-entry.js';
import { booksInFolder, uuidOf } from './books-in-folder.js';

export interface Folder {
  readonly path: RawPath;
  readonly folders: Folder[];
  readonly books: Book[];
}

/** The books of one scan, arranged to be served. */
export interface Shelf {
  /** Differs whenever any feed does. */
  readonly version: string;
  /** By `folderId`. Only those with books in or below them. */
  readonly folders: ReadonlyMap<string, Folder>;
  /** Each book once, however many copies of it there are. */
  readonly newest: readonly Book[];
  /** By `keyOf`. */
  readonly files: ReadonlyMap<string, KnownFile>;
  readonly flawed: readonly KnownFile[];
}

export const folderId = (path: RawPath): string => digest(path);

export async function shelve(known: Iterable<KnownFile>): Promise<Shelf> {
  const slice = new TimeSlice();
  // Oldest first, so that an id stays with the book that had it first.
  const all = [...known].sort((a, b) => a.added - b.added || (a.path < b.path ? 1 : -1));
  const files = new Map<string, KnownFile>();
  const byFolder = new Map<RawPath, KnownFile[]>([['', []]]);
  for (const file of all) {
    if (slice.spent) await slice.pause();
    index(files, file);
    const siblings = byFolder.get(parentOf(file.path)) ?? [];
    byFolder.set(parentOf(file.path), siblings);
    siblings.push(file);
  }

  const tree = new Tree();
  const version = createHash('sha256');
  for (const [path, inFolder] of byFolder) {
    for (const found of booksInFolder(inFolder)) {
      if (slice.spent) await slice.pause();
      version.update(revisionOf(tree.add(path, found)));
    }
  }
  return {
    version: version.digest('base64url'),
    folders: tree.folders,
    newest: [...tree.books.values()].reverse().sort((a, b) => b.added - a.added),
    files,
    flawed: all.filter(({ flaw }) => flaw),
  };
}

function index(files: Map<string, KnownFile>, file: KnownFile): void {
  files.set(keyOf(file), file);
  const former = file.formerHash && keyOf({ path: file.path, hash: file.formerHash });
  if (former && !files.has(former)) files.set(former, file);
}

class Tree {
  readonly folders = new Map<string, Folder>();
  readonly books = new Map<string, Book>();

  constructor() {
    this.#folderAt('');
  }

  add(path: RawPath, found: Book): Book {
    const book = this.#withOwnId(found);
    if (!this.books.has(book.id)) this.books.set(book.id, book);
    // Calibre gives each book a folder, which would be a tap for nothing.
    const hasOwnFolder = /(^|\/)metadata\.opf$/i.test(book.metadata?.path ?? '');
    this.#folderAt(hasOwnFolder ? parentOf(path) : path).books.push(book);
    return book;
  }

  /** Equal bytes under another title, such as two empty files, must not hide each other. */
  #withOwnId(book: Book): Book {
    const holder = this.books.get(book.id);
    if (!holder) return book;
    const essence = (each: Book): string => `${factsOfBook(each).title} ${each.files.map(keyOf)}`;
    return essence(holder) === essence(book) ? book : { ...book, id: uuidOf(essence(book)) };
  }

  #folderAt(path: RawPath): Folder {
    let folder = this.folders.get(folderId(path));
    if (!folder) {
      folder = { path, folders: [], books: [] };
      this.folders.set(folderId(path), folder);
      if (path) this.#folderAt(parentOf(path)).folders.push(folder);
    }
    return folder;
  }
}
