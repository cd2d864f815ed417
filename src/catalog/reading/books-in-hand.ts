import type { Book, Hit, Library } from '../../aggregate/library/library.js';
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

/** The rest is the index and the advertisements. */
const FINISHED = 0.99;
/** Of a reader's documents, this many of the last read are looked at. */
const LATEST = 1000;
const LONGEST_SERIES = 500;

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
  const bySeries = new Map<string, Begun[]>();
  for (const book of begun) {
    const name = book.metadata.series?.name;
    if (name) bySeries.set(name, [...(bySeries.get(name) ?? []), book]);
  }
  return [...bySeries].flatMap(([name, read]) => {
    const book = sequel(library, name, read);
    const reason = `Next in ${name}, after ${read[0]?.metadata.title}`;
    return book ? { metadata: book, book, live: [], isBegun: false, reason } : [];
  });
}

function sequel(library: Library, series: string, read: readonly Begun[]): Book | undefined {
  const [last] = read;
  const from = last?.metadata.series?.position;
  if (!last || last.percentage < FINISHED || from === undefined) return undefined;
  const positions = (books: readonly Begun[]): Set<number | undefined> =>
    new Set(books.map(({ metadata }) => metadata.series?.position));
  const finished = positions(read.filter(({ percentage }) => percentage >= FINISHED));
  const later = library
    .find({ filters: { series }, sort: [{ by: 'series' }], offset: 0, limit: LONGEST_SERIES })
    .hits.flatMap(({ book }) => book ?? [])
    .filter(({ series }) => (series?.position ?? from) > from && !finished.has(series?.position));
  const position = later[0]?.series?.position;
  // Then it is in the list already, with its percentage.
  if (positions(read).has(position)) return undefined;
  const editions = later.filter((book) => book.series?.position === position);
  const language = last.metadata.languages[0];
  return editions.find(({ languages }) => languages[0] === language) ?? editions[0];
}
