import type { Book, Library } from '../../aggregate/library/library.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import { type FileFormat, formatOf } from '../../opds/file-formats.js';
import type { Link } from '../../opds/model.js';
import type { Item } from '../../proxy/disk/inventory.js';
import { type Keepable, keptId } from '../../proxy/keep/kept-details.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Catalog } from '../catalog.js';
import { type Copy, copiesOf } from '../files/copies.js';
import { keepableCovers, keepableFiles, keeps, listingOf } from './rules.js';

/** A file or a cover that a source lists. `pin` says whether it is to be fetched ahead. */
export interface Listed extends Keepable {
  readonly id: string;
  readonly kind: 'file' | 'cover';
  readonly upstream: Upstream;
  readonly url: string;
  readonly format?: FileFormat;
  /** A reader wants it, so it comes before the rest of a mirror. */
  readonly isUrgent: boolean;
}

export interface Walk extends Pick<Catalog, 'pages' | 'sources'> {
  readonly library: Library;
  /** The books that are shelved or wanted by hand, by their present ids. */
  readonly pinned: ReadonlySet<string>;
  /** Those that have something on disk. */
  readonly others: Iterable<Book>;
  itemOf(id: string): Item | undefined;
  readonly signal: AbortSignal;
}

const BATCH = 200;

/** All that is to be kept or may be on disk. It reads no other book, so a mere cache costs little. */
export async function* listedItems(walk: Walk): AsyncGenerator<Listed> {
  const slice = new TimeSlice();
  for (const books of batches(booksToVisit(walk))) {
    const copies = await copiesOf(walk, books);
    yield* books.flatMap((book, at) => itemsOf(book, copies[at] ?? [], walk));
    if (slice.spent) await slice.pause();
    walk.signal.throwIfAborted();
  }
}

function* booksToVisit({ library, sources, pinned, others }: Walk): Generator<Book> {
  for (const id of pinned) yield* [library.book(id) ?? []].flat();
  for (const { source } of sources.all) {
    if (!keeps(source, 'covers')) continue;
    const sort = [{ by: 'added', descending: true }] as const;
    for (let offset = 0; offset < library.countIn(source.slug); offset += BATCH) {
      const { hits } = library.find({
        filters: { source: source.slug },
        sort,
        offset,
        limit: BATCH,
      });
      yield* hits.flatMap(({ book }) => book ?? []);
    }
  }
  yield* others;
}

/** Each book once. */
function* batches(books: Iterable<Book>): Generator<Book[]> {
  const seen = new Set<string>();
  let batch: Book[] = [];
  for (const book of books) {
    if (seen.has(book.id)) continue;
    seen.add(book.id);
    if (batch.push(book) < BATCH) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

function itemsOf(book: Book, copies: readonly Copy[], { pinned, itemOf }: Walk): Listed[] {
  const suppliers = new Map<FileFormat | string, Copy>();
  // A pinned book needs each format once, and one source's covers. What it has already stays too.
  const isNeeded = (copy: Copy, sort: FileFormat | string, id: string): boolean => {
    if (!pinned.has(book.id) || !keeps(copy.upstream.source, 'used')) return false;
    if (!suppliers.has(sort)) suppliers.set(sort, copy);
    return suppliers.get(sort) === copy || itemOf(id) !== undefined;
  };
  const listed = (copy: Copy, kind: Listed['kind'], link: Link): Listed => {
    const { upstream, entry } = copy;
    const url = link.href;
    const id = keptId(kind, upstream.source, url);
    const format = kind === 'file' ? formatOf(link) : undefined;
    const isUrgent = isNeeded(copy, format ?? kind, id);
    const pin = isUrgent || keeps(upstream.source, kind === 'file' ? 'all' : 'covers', url);
    const listedAs = listingOf(entry, link);
    return { id, kind, upstream, url, format, pin, isUrgent, listedAs, book: book.id };
  };
  return copies.flatMap((copy) => {
    const files = keeps(copy.upstream.source, 'used') ? keepableFiles(copy.entry) : [];
    return [
      ...keepableCovers(copy.entry).map((link) => listed(copy, 'cover', link)),
      ...files.map((link) => listed(copy, 'file', link)),
    ];
  });
}
