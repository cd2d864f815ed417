import { hash } from 'node:crypto';
import { Rel } from '../../opds/links.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Catalog } from '../catalog.js';
import { copiesOf } from '../files/copies.js';

/** Keeps a streamed page, counted from 0, as the reader's place. `url` is the stream's template. */
export async function recordPage(
  catalog: Catalog,
  upstream: Upstream,
  url: string,
  page: number,
): Promise<void> {
  const { sync, trees } = catalog;
  // Apps fetch the first page as a cover, of comics that nobody has opened.
  if (!sync || page === 0) return;
  const { slug } = upstream.source;
  const book = catalog.library().bookOfFile(slug, url);
  const [copies = []] = await copiesOf(catalog, [book]);
  const entry = book ? undefined : trees.liveEntry(upstream, url);
  const count = (entry ? [entry] : copies.map((copy) => copy.entry))
    .flatMap(({ links }) => links)
    .find(({ rel, href }) => rel === Rel.stream && href === url)?.stream?.count;
  const origin = book ? { id: book.id } : entry && { slug, entry };
  if (!origin || !count) return;

  const document = hash('md5', `stream\n${slug}\n${url}`);
  if (!(await sync.places.get(document))) await sync.documents.record([document], origin);
  const percentage = Math.min((page + 1) / count, 1);
  await sync.places.put({
    document,
    progress: String(page + 1),
    percentage,
    device: 'Page stream',
  });
}
