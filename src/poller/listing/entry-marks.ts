import { fingerprint } from '../../base/hash.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry, Feed } from '../../opds/model.js';
import { type Line, lineOf } from '../../store/page-store.js';

/** How a later crawl knows the entries of a stored page again. It is stored beside the page. */
export interface PageMarks {
  /** Of each entry as the source wrote it, which spares parsing it. 0 where that is unknown. */
  readonly texts: readonly number[];
  readonly contents: readonly number[];
}

export const MARKS_RECORD = 'marks';

export interface MarkedLine extends Line {
  /** Of all that it says, but for what servers change at each request. */
  readonly content: number;
}

/** How long a server may take to write one page, in milliseconds. */
const STAMP_SPREAD = 10_000;

export async function markedLines(feed: Feed): Promise<MarkedLine[]> {
  const stamped = entriesAreStamped(feed);
  const slice = new TimeSlice();
  const lines: MarkedLine[] = [];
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
