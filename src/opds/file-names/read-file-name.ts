import { formatOfName, isComicFormat, withoutExtension } from '../file-formats.js';
import { readBookName } from './book-name.js';
import { readComicName } from './comic-name.js';
import type { NamedFile } from './named-file.js';
import { withSpaces } from './release-tags.js';

const LONGEST = 300;

/**
 * `folders` are those above the file, the innermost last. A `lean` above 0 favours "Author - Title"
 * over "Title - Author".
 */
export function readFileName(name: string, folders: readonly string[] = [], lean = 0): NamedFile {
  const read = isComicFormat(formatOfName(name)?.name ?? '') ? readComicName : readBookName;
  const named = read(
    stemOf(name),
    folders.map((folder) => folder.slice(0, LONGEST)),
    lean,
  );
  return named.title ? named : { title: name };
}

export function stemOf(name: string): string {
  return withSpaces(withoutExtension(name).slice(0, LONGEST));
}
