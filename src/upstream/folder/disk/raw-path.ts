import { sep } from 'node:path';
import { decodeText } from '../../../opds/parse/decode-text.js';
import { line } from '../../../opds/values/plain-text.js';

/**
 * A path below the root, with `/` between its names and one character for each byte, because a
 * name that isn't UTF-8 can't be opened by its text. The root itself is empty.
 */
export type RawPath = string;

export const RAW = 'latin1';

export function onDisk(root: Buffer, path: RawPath): Buffer {
  return path ? Buffer.from(root.toString(RAW) + sep + path, RAW) : root;
}

/** Both must be free of links. */
export function isInside(root: Buffer, target: Buffer): boolean {
  const start = root.toString(RAW);
  return target.toString(RAW).startsWith(start.endsWith(sep) ? start : start + sep);
}

export const below = (folder: RawPath, name: string): RawPath =>
  folder ? `${folder}/${name}` : name;
export const parentOf = (path: RawPath): RawPath =>
  path.slice(0, Math.max(0, path.lastIndexOf('/')));
export const nameOf = (path: RawPath): string => path.slice(path.lastIndexOf('/') + 1);

/** The folders that a path lies in, from its own up to the root. */
export function* foldersAbove(path: RawPath): Generator<RawPath> {
  for (let folder = path; folder; ) {
    folder = parentOf(folder);
    yield folder;
  }
}

export function shown(path: RawPath): string {
  const names = path.split('/').map((name) => decodeText(Buffer.from(name, RAW)));
  return line(names.join('/').normalize('NFC')) ?? '_';
}
