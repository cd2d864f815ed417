import { fingerprint } from '../../base/hash.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Feed } from '../../opds/model.js';
import type { RawDocument } from '../../opds/parse/parse-document.js';
import { ParseError } from '../../opds/parse/parse-error.js';
import { readFeed } from '../../upstream/profiles/read-feed.js';

/** What a glance at an Atom document shows, in a small part of the time that parsing it takes. */
export interface Outline {
  /** Without entries. */
  readonly feed: Feed;
  /** A fingerprint of each entry's text, and of all else that bears on its meaning. */
  readonly texts: readonly number[];
}

const OPENING = Buffer.from('<entry');
const CLOSING = Buffer.from('</entry>');
/** What stands around the entries is parsed on this thread. */
const LARGEST_FRAME = 64 * 1024;

/**
 * It goes by tags alone, so odd markup can mislead it. Trust a text only after a real parse of its
 * document has found as many entries.
 */
export async function outlineOf(raw: RawDocument, settings: string): Promise<Outline | undefined> {
  const bytes = Buffer.from(raw.bytes.buffer, raw.bytes.byteOffset, raw.bytes.length);
  let start = bytes.indexOf(OPENING);
  if (start < 0 || start > LARGEST_FRAME) return undefined;
  const context = contextOf(raw, bytes.toString('latin1', 0, start), settings);
  const frame = [bytes.subarray(0, start)];
  const texts: number[] = [];
  const slice = new TimeSlice();
  while (start >= 0) {
    const closing = bytes.indexOf(CLOSING, start);
    if (closing < 0) return undefined;
    const end = closing + CLOSING.length;
    texts.push(fingerprint(context + bytes.toString('latin1', start, end)));
    start = bytes.indexOf(OPENING, end);
    frame.push(bytes.subarray(end, start < 0 ? undefined : start));
    if (slice.spent) await slice.pause();
  }
  const feed = parseFrame({ ...raw, bytes: Buffer.concat(frame) });
  return feed && { feed, texts };
}

/** The encoding, the namespaces, and the base of relative links. */
function contextOf({ url, contentType }: RawDocument, prelude: string, settings: string): number {
  const rootTagEnd = prelude.indexOf('>', prelude.indexOf('<feed'));
  const base = url.replace(/\?.*/s, '');
  return fingerprint([settings, base, contentType, prelude.slice(0, rootTagEnd)].join('\n'));
}

function parseFrame(frame: RawDocument): Feed | undefined {
  if (frame.bytes.length > LARGEST_FRAME) return undefined;
  try {
    const feed = readFeed(frame);
    return feed.entries.length === 0 ? feed : undefined;
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}
