import type { Book, Hit, Library } from '../../aggregate/library/library.js';
import {
  isSameSeries,
  sequelReason,
  seriesNeighbours,
} from '../../aggregate/library/series-neighbours.js';
import { cleanMetadata } from '../../aggregate/metadata/clean-metadata.js';
import type { Origin } from '../../users/progress/known-documents.js';
import type { Catalog } from '../catalog.js';

type Found = Pick<Hit, 'metadata' | 'book' | 'live'>;

export interface InHand extends Found {
  /** How far along it is, or which book it follows. */
  readonly reason: string;
  readonly isBegun: boolean;
}

interface Begun extends Found {
  readonly percentage: number;
}

/** A book counts as finished here, as its last pages are the index and advertisements. */
const FINISHED = 0.99;
/** Of a reader's documents, this many of the last read are looked at. */
const LATEST = 1000;

/** The unfinished books, the last read first, and after them the sequels of the finished ones. */
export async function booksInHand(catalog: Catalog): Promise<InHand[]> {
  const begun = await booksBegun(catalog);
  const unfinished = begun
    .filter(({ percentage }) => percentage < FINISHED)
    .map((book) => ({
      ...book,
      isBegun: true,
      reason: `${Math.round(book.percentage * 100)}% read`,
    }));
  return [...unfinished, ...sequels(catalog.library(), begun)];
}

/** A book read under several ids is as far along as its latest place says. */
async function booksBegun(catalog: Catalog): Promise<Begun[]> {
  const { sync } = catalog;
  const marks = (await sync?.places.latest(LATEST)) ?? [];
  if (!sync || marks.length === 0) return [];
  const origins = await sync.documents.originsOf(marks.map(({ document }) => document));
  const begun = new Map<unknown, Begun>();
  for (const [at, { percentage }] of marks.entries()) {
    const [found] = (origins[at] ?? []).flatMap((origin) => visible(catalog, origin) ?? []);
    const identity = found?.book?.id ?? found?.live[0]?.entry;
    if (found && !begun.has(identity)) begun.set(identity, { ...found, percentage });
  }
  return [...begun.values()];
}

function visible(catalog: Catalog, origin: Origin): Found | undefined {
  const library = catalog.library();
  const book = 'id' in origin ? library.book(origin.id) : library.match(origin.entry);
  if (book) return { metadata: book, book, live: [] };
  if ('id' in origin) return undefined;
  const slug = catalog.sources.find(origin.slug)?.source.slug;
  const live = slug ? [{ slug, entry: origin.entry }] : [];
  if (!slug || library.hidden(live)[0]) return undefined;
  return { metadata: cleanMetadata(origin.entry), live };
}

/** One for each series whose last read book is finished. */
function sequels(library: Library, begun: readonly Begun[]): InHand[] {
  const byName = new Map<string, [Begun, ...Begun[]][]>();
  for (const book of begun) {
    const name = book.metadata.series?.name;
    if (!name) continue;
    const namesakes = byName.get(name) ?? [];
    const same = namesakes.find(([last]) => isSameSeries(last.metadata, book.metadata));
    if (same) same.push(book);
    else byName.set(name, [...namesakes, [book]]);
  }
  return [...byName.values()].flat().flatMap((read) => sequel(library, read) ?? []);
}

/** `read` are the books of one series, the last read first. */
function sequel(library: Library, read: readonly [Begun, ...Begun[]]): InHand | undefined {
  const [last] = read;
  if (last.percentage < FINISHED) return undefined;
  const positions = (books: readonly Begun[]): Set<number | undefined> =>
    new Set(books.map(({ metadata }) => metadata.series?.position));
  const finished = positions(read.filter(({ percentage }) => percentage >= FINISHED));
  const isUnread = (book: Book): boolean => !finished.has(book.series?.position);
  const { next } = seriesNeighbours(library, last.metadata, isUnread);
  // One that is begun is in the list already, with its percentage.
  if (!next || positions(read).has(next.book.series?.position)) return undefined;
  const reason = sequelReason(next, last.metadata.title);
  return { metadata: next.book, book: next.book, live: [], isBegun: false, reason };
}
