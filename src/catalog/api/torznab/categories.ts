import { FILE_FORMATS, type FileFormat } from '../../../opds/file-formats.js';

export interface Category {
  readonly id: number;
  readonly name: string;
}

const EBOOK: Category = { id: 7020, name: 'EBook' };
const COMICS: Category = { id: 7030, name: 'Comics' };
const AUDIOBOOK: Category = { id: 3030, name: 'Audiobook' };

export const CATEGORIES: readonly (Category & { readonly children: readonly Category[] })[] = [
  { id: 7000, name: 'Books', children: [EBOOK, COMICS] },
  { id: 3000, name: 'Audio', children: [AUDIOBOOK] },
];

/** Licences to fetch a book with, and copies of whole web sites. */
const NO_BOOKS: ReadonlySet<string> = new Set(['acsm', 'lcpl', 'zim']);

export const OFFERED_FORMATS: readonly FileFormat[] = FILE_FORMATS.filter(
  ({ name }) => !NO_BOOKS.has(name),
);

/** The most exact first. A comic is an ebook too, since programs for books ask for 7020 alone. */
export function categoriesOf({ name, type }: FileFormat): [Category, ...Category[]] {
  if (type.startsWith('audio/')) return [AUDIOBOOK];
  return name.startsWith('cb') ? [COMICS, EBOOK] : [EBOOK];
}

/** Those in any of these categories; all if none is named. */
export function formatsIn(ids: readonly number[]): FileFormat[] {
  const asked = CATEGORIES.flatMap((parent) =>
    parent.children.filter(
      ({ id }) => ids.length === 0 || ids.includes(id) || ids.includes(parent.id),
    ),
  );
  return OFFERED_FORMATS.filter((format) =>
    categoriesOf(format).some((one) => asked.includes(one)),
  );
}
