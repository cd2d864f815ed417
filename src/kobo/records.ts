import type { Collection } from '../store/collection.js';
import type { Device } from '../users/device.js';
import type { Devices } from '../users/devices.js';
import type { Bookmark, KoboStatus, Statistics } from './protocol/reading-state.js';
import type { SpanMap } from './spans/span-map.js';

// What is stored for one Kobo, all of it part of the store format. A book's records are under the
// id that the Kobo knows it by, which stays when the book merges into another.

/** Something that a Kobo was told, and that it has for sure once the page's token comes back. */
export interface Told<T> {
  /** Absent if it was told to remove the thing. */
  readonly value?: T;
  /** The number of the answer. It is 0 for what the Kobo itself has said. */
  readonly page: number;
  /** What it has if that answer was lost. */
  readonly before?: T;
}

export interface HeldBook {
  /** A digest of its title, cover and the like. */
  readonly details: string;
  /** As first declared, since another size makes a Kobo download the book again. */
  readonly size: number;
  /** Where its file is. That tells a book which is hidden from one which a source has lost. */
  readonly slug: string;
  readonly url: string;
  /** Present if it was removed on the Kobo: when it had last been shelved or wanted by then. */
  readonly declined?: number;
}

export interface HeldState {
  readonly status: KoboStatus;
  /** The time of the reader's place that the bookmark stands for. */
  readonly placeAt?: number;
  readonly bookmark?: Bookmark;
  /** The time of the status that came of marking the book as unread on this Kobo. */
  readonly unreadAt?: number;
}

/** A shelf as a collection, which the protocol calls a tag. */
export interface HeldTag {
  readonly name: string;
  readonly books: readonly string[];
}

export interface SyncPoint {
  /** The number of the last answer that held anything. */
  readonly sent: number;
  /** The number in the token that the Kobo last came with. */
  readonly received: number;
  /** How often in a row it has come with that one, though later ones were sent. */
  readonly repeats: number;
  /** Whether any sync has come to its end. */
  readonly hasFinished: boolean;
}

/** The file that a Kobo gets for a book. */
export interface ServedFile {
  /** Among the made files. */
  readonly key: string;
  /** The slugs of the sources that it may have come from. */
  readonly sources: readonly string[];
  /** KOReader's id of the source's file. */
  readonly document: string;
  readonly spans: SpanMap;
}

/** What a Kobo last said of a book, in its own words. */
export interface Report {
  readonly bookmark?: Bookmark;
  readonly statistics?: Statistics;
  /** The time of the place that the bookmark became. */
  readonly placeAt?: number;
  /** When the reader was there, by the Kobo's clock. */
  readonly readAt?: number;
}

export interface Records {
  /** It has one record, whose id is empty. */
  readonly point: Collection<SyncPoint>;
  readonly books: Collection<Told<HeldBook>>;
  readonly states: Collection<Told<HeldState>>;
  readonly tags: Collection<Told<HeldTag>>;
  readonly files: Collection<ServedFile>;
  readonly reports: Collection<Report>;
}

export function recordsOf(devices: Devices, device: Pick<Device, 'id'>): Records {
  const of = <T>(kind: string): Collection<T> => devices.recordsOf(device, `kobo-${kind}`);
  return {
    point: of('point'),
    books: of('book'),
    states: of('state'),
    tags: of('tag'),
    files: of('file'),
    reports: of('report'),
  };
}

/** What the Kobo has if it got the answers up to this one. The later ones are taken back. */
export async function heldAfter<T>(
  page: number,
  records: Collection<Told<T>>,
): Promise<Map<string, T>> {
  const held = new Map<string, T>();
  const mended: [string, Told<T> | undefined][] = [];
  for await (const [id, told] of records.list()) {
    const value = told.page > page ? told.before : told.value;
    if (value) held.set(id, value);
    if (!value || told.page > page) mended.push([id, value && { value, page: 0 }]);
  }
  await records.setMany(mended);
  return held;
}

/** A Kobo that asks about a book has it, whatever became of the token. */
export async function confirmBook({ books }: Records, id: string): Promise<HeldBook | undefined> {
  const told = await books.update(id, (old) => {
    const wasThere = old?.before && old.before.declined === undefined;
    return old?.value && !wasThere ? { ...old, before: old.value } : old;
  });
  return told?.value;
}
