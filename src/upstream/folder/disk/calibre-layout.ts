import type { RawPath } from './raw-path.js';

export const CALIBRE_DATABASE = 'metadata.db';
export const CALIBRE_COVER = 'cover.jpg';
/** The folder in which Calibre keeps a book's extra files. */
export const CALIBRE_EXTRAS = 'data';

/** Calibre keeps each book in `Author/Title (number)`. */
export function calibreNumberOf(folder: RawPath): string | undefined {
  return / \((\d+)\)$/.exec(folder)?.[1];
}
