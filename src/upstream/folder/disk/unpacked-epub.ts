import { type Dirent, readFileSync, statSync } from 'node:fs';
import { posix } from 'node:path';
import { LARGEST_METADATA } from '../limits.js';
import { below, onDisk, RAW, type RawPath } from './raw-path.js';

/** The folder that every EPUB has, and the one in which most keep their chapters. */
export const EPUB_MARK = 'META-INF';
export const EPUB_CONTENT = 'OEBPS';

const MANIFEST_ITEM = /<(?:\w+:)?item\s[^<>]*?href\s*=\s*(?:"([^"<]+)|'([^'<]+))/g;

/**
 * The files that the package documents in this folder list, and those documents. An EPUB may have
 * been unzipped among books, so only these are taken for its chapters and pictures.
 */
export function epubParts(root: Buffer, folder: RawPath, children: readonly Dirent[]): RawPath[] {
  return children
    .filter((child) => child.isFile() && /\.opf$/i.test(child.name))
    .flatMap(({ name }) => {
      const path = below(folder, name);
      const items = [...textOf(onDisk(root, path)).matchAll(MANIFEST_ITEM)];
      const parts = items.map(([, href, other]) => posix.join(folder, decoded(href ?? other)));
      return parts.length > 0 ? [path, ...parts] : [];
    });
}

function textOf(file: Buffer): string {
  try {
    return statSync(file).size > LARGEST_METADATA ? '' : readFileSync(file, RAW);
  } catch {
    return '';
  }
}

function decoded(href = ''): RawPath {
  return href
    .replaceAll('&amp;', '&')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
