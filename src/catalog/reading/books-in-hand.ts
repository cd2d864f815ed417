import type { Book, Hit } from '../../aggregate/library/library.js';
import {
  isSameSeries,
  sequelReason,
  seriesNeighbours,
} from '../../aggregate/library/series-neighbours.js';
import { cleanMetadata } from '../../aggregate/metadata/clean-metadata.js';
import type { DatedStatus } from '../../shelves/shelf.js';
import { FINISHED } from '../../shelves/statuses.js';
import type { Origin } from '../../users/progress/known-documents.js';
import type { Catalog } from '../catalog.js';
import { liveKeyOf } from '../live-keys.js';

type Found = Pick<Hit, 'metadata' | 'book' | 'live'>;

export interface InHand extends Found {
  /** How far along it is, or which book it follows. */
  readonly reason: string;
  readonly hasPlace: boolean;
  readonly percentage?: number;
}

interface Begun extends Found, DatedStatus {
  readonly percentage?: number;
}

/** Of a reader's documents, this many of the last read are looked at. */
const LATEST = 1000;
/** Someone who marks all that they have ever read doesn't mean to go on with every series. */
const LATEST_READ = 20;

/** The unfinished books, the last read first, and after them the sequels of the finished ones. */
export function booksInHand(catalog: Catalog): InHand[] {
  const begun = booksBegun(catalog);
  const unfinished = begun
    .filter(({ status }) => status === 'reading')
    .map(({ percentage, ...book }) => ({
      ...book,
      percentage,
      hasPlace: percentage !== undefined,
      reason: percentage === undefined ? 'Reading' : `${Math.round(percentage * 100)}% read`,
    }));
  return [...unfinished, ...sequels(catalog, begun)];
}

/** Those with a place, and those that the reader has marked. The latest first. */
function booksBegun(catalog: Catalog): Begun[] {
  const { statuses } = catalog;
  const begun = new Map<string, Begun>();
  for (const place of statuses.opened.slice(0, LATEST)) {
    const [found] = place.origins.flatMap((origin) => visible(catalog, origin) ?? []);
    if (!found) continue;
    const identity = found.book?.id ?? liveKeyOf(found.live);
    if (begun.has(identity)) continue;
    const status = found.book ? statuses.of(identity) : statuses.ofFind(identity, place);
    const { percentage } = place;
    // One that was finished and is marked as Reading is being read again.
    begun.set(identity, { ...found, ...status, ...(percentage < FINISHED && { percentage }) });
  }
  const marked = [
    ...firstOf(statuses.with('reading'), LATEST),
    ...firstOf(statuses.with('read'), LATEST_READ).filter(([, { by }]) => by === 'hand'),
  ];
  for (const [id, status] of marked) {
    const found = begun.has(id) ? undefined : visible(catalog, { id });
    if (found) begun.set(id, { ...found, ...status });
  }
  return [...begun.values()]
    .filter(({ status }) => status === 'reading' || status === 'read')
    .sort((a, b) => b.at - a.at);
}

function firstOf<T>(items: Iterable<T>, count: number): T[] {
  const first: T[] = [];
  for (const item of items) if (first.push(item) === count) break;
  return first;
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
function sequels(catalog: Catalog, begun: readonly Begun[]): InHand[] {
  const byName = new Map<string, [Begun, ...Begun[]][]>();
  for (const book of begun) {
    const name = book.metadata.series?.name;
    if (!name) continue;
    const namesakes = byName.get(name) ?? [];
    const same = namesakes.find(([last]) => isSameSeries(last.metadata, book.metadata));
    if (same) same.push(book);
    else byName.set(name, [...namesakes, [book]]);
  }
  return [...byName.values()].flat().flatMap((read) => sequel(catalog, read) ?? []);
}

/** `read` are the books of one series, the last read first. */
function sequel(
  { library, statuses }: Catalog,
  read: readonly [Begun, ...Begun[]],
): InHand | undefined {
  const [last] = read;
  if (last.status !== 'read') return undefined;
  const positions = (books: readonly Begun[]): Set<number | undefined> =>
    new Set(books.map(({ metadata }) => metadata.series?.position));
  const finished = positions(read.filter(({ status }) => status === 'read'));
  const isUnread = (book: Book): boolean =>
    !finished.has(book.series?.position) && statuses.of(book.id).status !== 'read';
  const { next } = seriesNeighbours(library(), last.metadata, isUnread);
  // One that is begun is in the list already, with its percentage.
  if (!next || positions(read).has(next.book.series?.position)) return undefined;
  const { status, at } = statuses.of(next.book.id);
  const wasTakenOff = status === 'none' && at >= last.at;
  if (wasTakenOff) return undefined;
  const reason = sequelReason(next, last.metadata.title);
  return { metadata: next.book, book: next.book, live: [], hasPlace: false, reason };
}
