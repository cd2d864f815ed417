import { isDeepStrictEqual } from 'node:util';
import type { Book } from '../../aggregate/library/library.js';
import type { EditedFields } from '../../aggregate/library/partitions/amendments.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';

type Values = Readonly<Record<string, unknown>>;

const lines = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

/** Each field's text as the JSON route takes it. What is no number stays text, to be refused. */
const FROM_TEXT: Readonly<Record<keyof EditedFields, (text: string) => unknown>> = {
  title: String,
  authors: lines,
  series: String,
  position: (text) =>
    /^\d+(?:[.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : text || null,
  language: String,
  subjects: lines,
  summary: String,
};

/** The form's fields, filled with the book as it is now. */
export async function editFormOf(catalog: Catalog, book: Book): Promise<Record<string, string>> {
  const [copies = []] = await copiesOf(catalog, [book]);
  return {
    'fields.title': book.title,
    'fields.authors': book.authors.join('\n'),
    'fields.series': book.series?.name ?? '',
    'fields.position': String(book.series?.position ?? ''),
    'fields.language': book.languages[0] ?? '',
    'fields.subjects': book.subjects.join('\n'),
    'fields.summary':
      copies.find(({ entry }) => entry.description !== undefined)?.entry.description ?? '',
  };
}

/** Only what the owner has changed, so that the other fields go on following the sources. */
export function changedFields(typed: Values, shown: Values): Values {
  const changed = Object.entries(FROM_TEXT).flatMap(([field, read]) => {
    const name = `fields.${field}`;
    const [now, before] = [typed, shown].map((values) =>
      read(String(values[name]).replace(/\r\n?/g, '\n').trim()),
    );
    return name in typed && !isDeepStrictEqual(now, before) ? [[field, now]] : [];
  });
  return Object.fromEntries(changed);
}
