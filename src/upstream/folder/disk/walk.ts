import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { databaseVersion } from './calibre-database.js';
import {
  CALIBRE_COVER,
  CALIBRE_DATABASE,
  CALIBRE_EXTRAS,
  calibreNumberOf,
} from './calibre-layout.js';
import { bookName, isLikelyBook, isLitter } from './file-names.js';
import { kindsPassedOver } from './passed-over.js';
import { below, isInside, onDisk, RAW, type RawPath } from './raw-path.js';
import { sidecarsAmong } from './sidecars.js';
import { type Stamp, stampOf } from './stamp.js';
import { EPUB_CONTENT, EPUB_MARK, epubParts } from './unpacked-epub.js';

export interface FoundFile {
  readonly path: RawPath;
  readonly stamp: Stamp;
  /** The folder at which its disk is mounted, if that isn't the root's. */
  readonly mount?: RawPath;
}

export interface Walk {
  /** Books, and the files that describe them. */
  readonly files: FoundFile[];
  /** The folders in and below which there is no book. */
  readonly bare: RawPath[];
  /** What the disk refused to show, with its error code. */
  readonly refused: [RawPath, string][];
  readonly linksOutside: RawPath[];
  /** The `metadata.db` of each Calibre library, with a text that changes when it does. */
  readonly databases: [RawPath, string][];
  /** How many files of each kind, such as `.mp3`, aren't listed. */
  readonly passedOver: Record<string, number>;
}

interface Directory {
  readonly path: RawPath;
  readonly mount?: RawPath;
  /** The folders above it. A bind mount can make a loop without any link. */
  readonly above: readonly Stats[];
  readonly isInCalibre?: boolean;
  /** Present in and below a folder in which an EPUB was unzipped: its files, as far as known. */
  readonly epubParts?: Set<RawPath>;
}

/** Looks at names, sizes and dates, and opens no book. It blocks its thread, which is far quicker. */
export function walk(root: string): Walk {
  const found: Walk = {
    files: [],
    bare: [],
    refused: [],
    linksOutside: [],
    databases: [],
    passedOver: {},
  };
  try {
    enter(realpathSync.native(root, 'buffer'), { path: '', above: [] }, found);
  } catch (error) {
    found.refused.push(['', codeOf(error)]);
  }
  return found;
}

function enter(root: Buffer, entered: Directory, found: Walk): void {
  const { path, above } = entered;
  const stats = statSync(onDisk(root, path));
  if (above.some(({ dev, ino }) => ino > 0 && dev === stats.dev && ino === stats.ino)) return;
  const all = readdirSync(onDisk(root, path), { withFileTypes: true, encoding: RAW });
  // Apple Books keeps each book as a folder.
  if (/\.epub$/i.test(path) && has(all, EPUB_MARK)) {
    passOver(['unpacked EPUB'], found);
    return;
  }
  const directory: Directory = {
    path,
    mount: (above.at(-1) ?? stats).dev === stats.dev ? entered.mount : path,
    above: [...above, stats],
    isInCalibre: entered.isInCalibre || has(all, CALIBRE_DATABASE),
    epubParts: entered.epubParts ?? (has(all, EPUB_MARK) ? new Set() : undefined),
  };
  const children = worthALook(root, directory, all);
  const before = found.files.length;
  const files = children.filter((child) => !child.isDirectory());
  listFiles(root, directory, files, found);
  for (const { name } of children.filter((child) => child.isDirectory())) {
    const next = { ...directory, path: below(path, name) };
    attempt(next.path, found, () => enter(root, next, found));
  }
  if (found.files.length === before) found.bare.push(path);
}

function has(children: readonly Dirent[], name: string): boolean {
  return children.some((child) => child.name === name);
}

/** Without litter, the parts of an unzipped EPUB, and the extra files of a book in Calibre. */
function worthALook(root: Buffer, directory: Directory, all: readonly Dirent[]): Dirent[] {
  const { path, isInCalibre, epubParts: parts } = directory;
  if (parts) for (const part of epubParts(root, path, all)) parts.add(part);
  const isCalibreBook = calibreNumberOf(path) && (isInCalibre || has(all, 'metadata.opf'));
  const skipped = [isCalibreBook && CALIBRE_EXTRAS, parts && EPUB_CONTENT];
  return all.filter(
    ({ name }) => !isLitter(name) && !skipped.includes(name) && !parts?.has(below(path, name)),
  );
}

function listFiles(root: Buffer, directory: Directory, files: Dirent[], found: Walk): void {
  const { path, mount } = directory;
  const names = files.map(({ name }) => name);
  const isCalibreBook = directory.isInCalibre && calibreNumberOf(path);
  const books = names.filter(isCalibreBook ? bookName : isLikelyBook);
  const wanted = new Set([...books, ...sidecarsAmong(names, books)]);
  if (isCalibreBook && books.length > 0) wanted.add(CALIBRE_COVER);
  for (const file of files) {
    const at = below(path, file.name);
    attempt(at, found, () => {
      if (!staysInside(root, at, file, found)) return;
      if (file.name === CALIBRE_DATABASE) found.databases.push([at, versionOrFailure(root, at)]);
      const stamp = wanted.has(file.name) && stampAt(root, at);
      if (stamp) found.files.push({ path: at, stamp, mount });
    });
  }
  const others = names.filter((name) => !wanted.has(name));
  passOver(kindsPassedOver(others, books.length > 0), found);
}

function passOver(kinds: readonly string[], { passedOver }: Walk): void {
  for (const kind of kinds) passedOver[kind] = (passedOver[kind] ?? 0) + 1;
}

/** The failure is reported when the database is read. */
function versionOrFailure(root: Buffer, database: RawPath): string {
  try {
    return databaseVersion(root, database);
  } catch (error) {
    return codeOf(error);
  }
}

function staysInside(root: Buffer, path: RawPath, file: Dirent, found: Walk): boolean {
  if (!file.isSymbolicLink()) return true;
  const target = realpathSync.native(onDisk(root, path), 'buffer');
  if (isInside(root, target) || target.equals(root)) return true;
  found.linksOutside.push(path);
  return false;
}

/** A link to a folder has none: that folder is listed where it really is. */
function stampAt(root: Buffer, path: RawPath): string | undefined {
  const stats = statSync(onDisk(root, path));
  return stats.isFile() ? stampOf(stats) : undefined;
}

function attempt(path: RawPath, found: Walk, look: () => void): void {
  try {
    look();
  } catch (error) {
    const code = codeOf(error);
    // It has just been removed, or it is a link to nowhere.
    if (!['ENOENT', 'ENOTDIR', 'ELOOP'].includes(code)) found.refused.push([path, code]);
  }
}

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? 'unknown';
}
