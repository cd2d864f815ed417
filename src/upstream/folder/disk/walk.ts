import { type Dirent, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { bookName, isLitter } from './file-names.js';
import { below, isInside, onDisk, RAW, type RawPath } from './raw-path.js';
import { sidecarsAmong } from './sidecars.js';
import { type Stamp, stampOf } from './stamp.js';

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
}

interface Directory {
  readonly path: RawPath;
  readonly mount?: RawPath;
  /** The folders above it. A bind mount can make a loop without any link. */
  readonly above: readonly Stats[];
}

/** Looks at names, sizes and dates, and opens no file. It blocks its thread, which is far quicker. */
export function walk(root: string): Walk {
  const found: Walk = { files: [], bare: [], refused: [], linksOutside: [] };
  try {
    enter(realpathSync.native(root, 'buffer'), { path: '', above: [] }, found);
  } catch (error) {
    found.refused.push(['', codeOf(error)]);
  }
  return found;
}

function enter(root: Buffer, { path, above, ...directory }: Directory, found: Walk): void {
  const stats = statSync(onDisk(root, path));
  if (above.some(({ dev, ino }) => ino > 0 && dev === stats.dev && ino === stats.ino)) return;
  const mount = (above.at(-1) ?? stats).dev === stats.dev ? directory.mount : path;
  const before = found.files.length;
  const children = readdirSync(onDisk(root, path), { withFileTypes: true, encoding: RAW }).filter(
    ({ name }) => !isLitter(name),
  );
  // An unpacked EPUB, as Apple Books keeps them, holds chapters and not books.
  if (path && children.some(({ name }) => name === 'META-INF')) return;
  const files = children.filter((child) => !child.isDirectory());
  const names = files.map(({ name }) => name);
  const books = new Set(names.filter(bookName));
  const sidecars = sidecarsAmong(names, books);

  for (const file of files) {
    const isWanted = books.has(file.name) || sidecars.has(file.name);
    const at = below(path, file.name);
    attempt(at, found, () => {
      const stamp = staysInside(root, at, file, found) && isWanted && stampAt(root, at);
      if (stamp) found.files.push({ path: at, stamp, mount });
    });
  }
  for (const { name } of children.filter((child) => child.isDirectory())) {
    // Calibre keeps a book's extra files there.
    if (name === 'data' && sidecars.has('metadata.opf')) continue;
    const next = { path: below(path, name), mount, above: [...above, stats] };
    attempt(next.path, found, () => enter(root, next, found));
  }
  if (found.files.length === before) found.bare.push(path);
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
