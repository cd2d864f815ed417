import type { Book } from '../../aggregate/library/library.js';
import { cleanMetadata } from '../../aggregate/metadata/clean-metadata.js';
import type { Entry } from '../../opds/model.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';

/** What one source says of a book, before any cleaning or correction. */
export interface SourceCopy {
  readonly slug: string;
  readonly name: string;
  readonly entry: Entry;
  readonly formats: readonly string[];
  readonly isbns: readonly string[];
}

export async function sourceCopiesOf(catalog: Catalog, book: Book): Promise<SourceCopy[]> {
  const [copies = []] = await copiesOf(catalog, [{ ...book, summary: undefined }]);
  return copies.map(({ upstream: { source }, entry }) => {
    const { formats, isbns } = cleanMetadata(entry);
    return { slug: source.slug, name: source.name, entry, formats, isbns };
  });
}
