import { fingerprint } from '../../base/hash.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry, Feed } from '../../opds/model.js';
import { type Line, lineOf } from '../../store/page-store.js';

/** Stored beside a page, so that a later crawl recognises its entries. One hash for each entry. */
export interface PageHashes {
  /** Of its XML as the source wrote it, which spares parsing it. 0 where that is unknown. */
  readonly texts: readonly number[];
  /** See `HashedLine.content`. */
  readonly contents: readonly number[];
}

/** How the record is spelled in the store's keys. */
export const HASHES_RECORD = 'marks';

export interface HashedLine extends Line {
  /** A hash of the parsed entry, without the fields that servers change at each request. */
  readonly content: number;
}

/** How long a server may take to write one page, in milliseconds. */
const STAMP_SPREAD = 10_000;

export async function hashedLines(feed: Feed): Promise<HashedLine[]> {
  const stamped = entriesAreStamped(feed);
  const slice = new TimeSlice();
  const lines: HashedLine[] = [];
  for (const given of feed.entries) {
    const { entry, json, identity } = lineOf(withoutPlace(given));
    // Some servers make up their ids.
    const lasting = without(json, 'id', entry.id);
    const content = fingerprint(stamped ? without(lasting, 'updated', entry.updated) : lasting);
    lines.push({ entry, json, identity, content });
    if (slice.spent) await slice.pause();
  }
  return lines;
}

/** Kavita and Calibre-Web give the time of the request to the entries too. */
function entriesAreStamped({ updated, entries }: Feed): boolean {
  const stamp = Date.parse(updated ?? '');
  return entries.every((entry) => Math.abs(Date.parse(entry.updated ?? '') - stamp) < STAMP_SPREAD);
}

/** Cutting the text costs a tenth of writing it again. */
function without(json: string, field: keyof Entry, value = ''): string {
  return json.replace(`"${field}":${JSON.stringify(value)}`, '');
}

/** The place in a page stream moves with each page that is read, so a stored one would be wrong. */
function withoutPlace(entry: Entry): Entry {
  if (!entry.links.some(({ stream }) => stream)) return entry;
  const links = entry.links.map((link) =>
    link.stream ? { ...link, stream: { count: link.stream.count } } : link,
  );
  return { ...entry, links };
}
