import type { Book } from '../../aggregate/library/library.js';
import { cleanMetadata } from '../../aggregate/metadata/clean-metadata.js';
import type { Entry } from '../../opds/model.js';
import { type Listed, nameIds } from '../../users/progress/document-ids.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';
import { numberedTitle } from '../numbered-title.js';

export interface FinishedDownload {
  /** None for a file that was never crawled. */
  readonly book?: Book;
  readonly slug: string;
  readonly url: string;
  readonly binaryId: string;
  /** What KOReader saves it as, if it asks us for a name. */
  readonly fileName: string;
}

/** Stores the ids under which a device will report its place in this download. */
export async function recordDocumentIds(
  catalog: Catalog,
  download: FinishedDownload,
): Promise<void> {
  const { sync, sources, trees } = catalog;
  const { book, slug, url, binaryId, fileName } = download;
  if (!sync) return;
  const idsOf = (listings: readonly Listed[]): string[] => [
    binaryId,
    ...nameIds(fileName, listings),
  ];
  if (book) return sync.documents.record(idsOf(await listingsOf(catalog, book)), { id: book.id });
  const entry = trees.liveEntry(sources.get(slug), url);
  if (!entry) return;
  await sync.documents.record(idsOf([listed(entry), cleanMetadata(entry)]), { slug, entry });
}

/** How feeds show the book: in the merged lists, in its series, and in each source's own tree. */
async function listingsOf(catalog: Catalog, book: Book): Promise<Listed[]> {
  const [copies = []] = await copiesOf(catalog, [book]);
  const inSeries = { authors: book.authors, title: numberedTitle(book) };
  return [book, inSeries, ...copies.map(({ entry }) => listed(entry))];
}

function listed({ title, authors = [] }: Entry): Listed {
  return { title, authors: authors.map(({ name }) => name) };
}
