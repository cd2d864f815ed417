import type { Book } from '../../../aggregate/library/library.js';
import { RequestError } from '../../../base/request-error.js';
import { nameInUrl } from '../../../proxy/links/download-name.js';
import type { Catalog, CatalogFor } from '../../catalog.js';
import { requireBook } from '../../feeds/picks.js';
import type { Hashed } from './seeder.js';

// A torrent is handed to other programs, so its web seed has no token. It is sealed to one file's
// bytes, and names the reader for whom it was made.

type Grant = [reader: string, bookId: string, key: string];

/** Without a query, for which libtorrent would refuse a seed on a private address. */
export function seedPath({ sealer, viewer }: Catalog, book: Book, { copy, key }: Hashed): string {
  const { source } = copy.upstream;
  const grant: Grant = [viewer.id, book.id, key];
  const sealed = sealer.seal(source, 'seed', { url: copy.url, name: JSON.stringify(grant) });
  return `/torznab/seed/${source.slug}/${sealed}/${nameInUrl(book.fileName, copy.format)}`;
}

/** It opens for as long as that reader may see the book. */
export async function openSeed(
  { sources, sealer }: Catalog,
  catalogFor: CatalogFor,
  { slug, sealed }: { readonly slug: string; readonly sealed: string },
): Promise<Pick<Hashed, 'copy' | 'key'>> {
  const { url, name = '' } = sealer.open(sources.get(slug).source, 'seed', sealed);
  const [reader, bookId, key] = JSON.parse(name) as Grant;
  const catalog = catalogFor({ id: reader });
  if (!catalog) throw new RequestError(404, 'This link is not valid any more.');
  await catalog.untilLoaded();
  requireBook(catalog, bookId);
  return { copy: { upstream: catalog.sources.get(slug), url }, key };
}
