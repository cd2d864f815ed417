import type { Book } from '../../aggregate/library/library.js';
import { cleanMetadata } from '../../aggregate/metadata/clean-metadata.js';
import type { Entry } from '../../opds/model.js';
import type { DownloadWatcher } from '../../proxy/relay/download-watcher.js';
import { BinaryId, type Listed, nameIds } from '../../users/progress/document-ids.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';
import { numberedTitle } from '../numbered-title.js';

/** Learns the ids under which a device will report its place in this download. */
export function watchDownload(catalog: Catalog): DownloadWatcher | undefined {
  const { sync, sources, trees } = catalog;
  if (!sync) return undefined;
  const binary = new BinaryId();
  return {
    update: (chunk) => binary.update(chunk),
    async finish({ bookId, slug, url, fileName }) {
      const book = bookId === undefined ? undefined : catalog.library().book(bookId);
      const idsOf = (listings: readonly Listed[]): string[] => [
        binary.digest(),
        ...nameIds(fileName, listings),
      ];
      if (book) {
        await sync.documents.record(idsOf(await listingsOf(catalog, book)), { id: book.id });
        return;
      }
      const entry = trees.liveEntry(sources.get(slug), url);
      if (entry)
        await sync.documents.record(idsOf([listed(entry), cleanMetadata(entry)]), { slug, entry });
    },
  };
}

/** In the merged lists, in its series, and in each source's own tree. */
async function listingsOf(catalog: Catalog, book: Book): Promise<Listed[]> {
  const [copies = []] = await copiesOf(catalog, [book]);
  const inSeries = { authors: book.authors, title: numberedTitle(book) };
  return [book, inSeries, ...copies.map(({ entry }) => listed(entry))];
}

function listed({ title, authors = [] }: Entry): Listed {
  return { title, authors: authors.map(({ name }) => name) };
}
