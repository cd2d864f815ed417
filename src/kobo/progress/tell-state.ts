import type { Book } from '../../aggregate/library/library.js';
import { SECOND } from '../../base/clock.js';
import type { Catalog } from '../../catalog/catalog.js';
import type { OpenedBook } from '../../shelves/opened-books.js';
import type { Status } from '../../shelves/shelf.js';
import { bookAt, FINISHED } from '../../shelves/statuses.js';
import type { Kobo } from '../kobo.js';
import { type Bookmark, type KoboStatus, readingState } from '../protocol/reading-state.js';
import { type HeldState, type Report, recordsOf, type ServedFile } from '../records.js';
import { bookmarkAt } from '../spans/span-map.js';

const STATUSES: Readonly<Record<Status, KoboStatus>> = {
  none: 'ReadyToRead',
  want: 'ReadyToRead',
  reading: 'Reading',
  read: 'Finished',
};

/** How far the reader is with a book, by all their devices. */
export interface Standing {
  readonly status: KoboStatus;
  /** Only while they are reading it. */
  readonly place?: OpenedBook;
  readonly at: number;
}

export interface State {
  readonly held: HeldState;
  /** As the protocol has it. */
  readonly message: object;
}

/** Looks books up by their present ids. */
export function standings({ statuses, library }: Catalog): (book: string) => Standing {
  const places = new Map<string | undefined, OpenedBook>();
  for (const place of statuses.opened.toReversed()) {
    places.set(bookAt(place.origins, library())?.id, place);
  }
  return (book) => {
    const { status, at } = statuses.of(book);
    const place = status === 'reading' ? places.get(book) : undefined;
    // One that was finished and is marked as Reading is being read again.
    return { status: STATUSES[status], at, ...(place && place.percentage < FINISHED && { place }) };
  };
}

export function isToldOf({ status, place }: Standing, held: HeldState | undefined): boolean {
  return status === (held?.status ?? 'ReadyToRead') && place?.at === held?.placeAt;
}

/** `prepare` gives the file that the Kobo will get, if it hasn't downloaded one yet. */
export async function stateOf(
  kobo: Kobo,
  id: string,
  book: Book,
  { status, place, at }: Standing,
  prepare?: (id: string, book: Book) => Promise<ServedFile | undefined>,
): Promise<State> {
  if (status === 'ReadyToRead') {
    return { held: { status }, message: readingState(id, { status, at: at || book.firstSeen }) };
  }
  const { statistics } = (await kobo.records.reports.get(id)) ?? {};
  const told = (bookmark: Bookmark | undefined, time: number): State => ({
    held: { status, placeAt: place?.at, bookmark },
    message: readingState(id, { status, bookmark, statistics, at: time }),
  });
  if (!place) return told(status === 'Finished' ? { ProgressPercent: 100 } : undefined, at);

  const own = await kobo.records.files.get(id);
  const origin = await reportBehind(kobo, id, place);
  const hasSameSpans = !own || !origin?.file || own.key === origin.file.key;
  if (origin && hasSameSpans) return told(origin.report.bookmark, origin.report.readAt ?? at);
  const { spans = [] } = own ?? (await prepare?.(id, book)) ?? {};
  // The percentage may have been sent alone before, and a Kobo takes only a later state.
  return told(bookmarkAt(spans, place.percentage), spans.length > 0 ? at + SECOND : at);
}

/** If this place came from one of the reader's Kobos: what it said, and of which file. */
export async function reportBehind(
  { catalog, devices, device }: Kobo,
  id: string,
  place: OpenedBook,
): Promise<{ report: Report; file?: ServedFile } | undefined> {
  const sender = (await catalog.sync?.places.get(place.document))?.device_id;
  const from = devices.of(device.reader).find((one) => one.id === sender);
  if (!from) return undefined;
  const { reports, files } = recordsOf(devices, from);
  const report = await reports.get(id);
  return report?.placeAt === place.at ? { report, file: await files.get(id) } : undefined;
}

/** Nothing for a book of Kobo's store, which a Kobo asks us about as well. */
export async function askedState(kobo: Kobo, id: string): Promise<object[]> {
  const book = kobo.catalog.library().book(id);
  return book ? [(await stateOf(kobo, id, book, standings(kobo.catalog)(book.id))).message] : [];
}
