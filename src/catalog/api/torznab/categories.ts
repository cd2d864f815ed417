import { FILE_FORMATS, type FileFormat } from '../../../opds/file-formats.js';

interface Named {
  readonly id: number;
  readonly name: string;
}

export interface Category extends Named {
  readonly parent: Named;
}

const EBOOK: Category = { id: 7020, name: 'EBook', parent: { id: 7000, name: 'Books' } };
const AUDIOBOOK: Category = { id: 3030, name: 'Audiobook', parent: { id: 3000, name: 'Audio' } };
export const CATEGORIES: readonly Category[] = [EBOOK, AUDIOBOOK];

/** Licences to fetch a book with, and copies of whole web sites. */
const NO_BOOKS: ReadonlySet<string> = new Set(['acsm', 'lcpl', 'zim']);

export const OFFERED_FORMATS: readonly FileFormat[] = FILE_FORMATS.filter(
  ({ name }) => !NO_BOOKS.has(name),
);

export function categoryOf({ type }: FileFormat): Category {
  return type.startsWith('audio/') ? AUDIOBOOK : EBOOK;
}

/** Those in any of these categories; all if none is named. */
export function formatsIn(ids: readonly number[]): FileFormat[] {
  return OFFERED_FORMATS.filter((format) => {
    const { id, parent } = categoryOf(format);
    return ids.length === 0 || ids.includes(id) || ids.includes(parent.id);
  });
}
