import { compact } from '../../../opds/values/field-values.js';
import type { Facts } from '../formats/contents.js';
import type { Book } from './book.js';

/** What a book's files say of it. Edits rarely reach the book itself, so its metadata comes first. */
export function statedFacts({ files, metadata }: Book): Facts {
  const inFiles: Facts = Object.assign({}, ...files.map(({ facts }) => facts).reverse());
  if (!metadata?.calibre) return { ...inFiles, ...metadata?.facts };
  // What Calibre has a field for but leaves empty was removed there, and must not come back.
  const { title, contributors, rights, numberOfPages } = inFiles;
  return { ...compact({ title, contributors, rights, numberOfPages }), ...metadata.facts };
}
