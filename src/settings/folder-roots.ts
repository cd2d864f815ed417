import { readdir, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { FieldError } from '../base/field-error.js';

/** One step of picking a folder. Without a `path`, `folders` are the roots. */
export interface FolderListing {
  readonly path?: string;
  /** Absent for a root. */
  readonly parent?: string;
  readonly folders: readonly string[];
  /** How many more there are. */
  readonly leftOut: number;
}

const MOST_LISTED = 500;

/** Returns the folder with its links resolved. Throws a `FieldError` unless it lies below a root. */
export async function allowedFolder(path: string, roots: readonly string[]): Promise<string> {
  const refusal = (problem: string): FieldError => new FieldError({ path: problem });
  if (!isAbsolute(path) || path.includes('\0'))
    throw refusal('must be a whole path, such as /books/comics');
  const real = await realpath(path).catch(() => undefined);
  // Whether a folder outside the roots exists is not told.
  const allowed = [...(await existing(roots)), ...(real ? [] : roots)];
  if (!allowed.some((root) => isBelow(root, real ?? resolve(path)))) {
    throw refusal(`must lie below one of server.folder_roots: ${roots.join(', ')}`);
  }
  if (!real || !(await isFolder(real))) throw refusal('is not a folder on the server');
  return real;
}

export async function listFolders(
  path: string | undefined,
  roots: readonly string[],
): Promise<FolderListing> {
  if (!path) return { folders: await existing(roots), leftOut: 0 };
  const folder = await allowedFolder(path, roots);
  const entries = await readdir(folder, { withFileTypes: true }).catch(() => {
    throw new FieldError({ path: 'is a folder that the server may not read' });
  });
  const folders: string[] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.'))) {
    const child = join(folder, entry.name);
    if (entry.isDirectory() || (entry.isSymbolicLink() && (await isFolder(child))))
      folders.push(child);
  }
  folders.sort(new Intl.Collator('en', { numeric: true }).compare);
  const hasParent = (await existing(roots)).some(
    (root) => root !== folder && isBelow(root, folder),
  );
  return {
    path: folder,
    parent: hasParent ? dirname(folder) : undefined,
    folders: folders.slice(0, MOST_LISTED),
    leftOut: Math.max(0, folders.length - MOST_LISTED),
  };
}

async function existing(roots: readonly string[]): Promise<string[]> {
  return (await Promise.all(roots.map((root) => realpath(root).catch(() => [])))).flat();
}

function isFolder(path: string): Promise<boolean> {
  return stat(path).then(
    (found) => found.isDirectory(),
    () => false,
  );
}

function isBelow(root: string, path: string): boolean {
  const way = relative(root, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}
