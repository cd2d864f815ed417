import { DERIVED_VERSIONS } from '../../../base/derived-versions.js';
import { lastingSlugOf } from '../../../base/lasting-slug.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { isBook } from '../../../opds/links.js';
import type { Entry } from '../../../opds/model.js';
import { type PageAddress, pagePrefix } from '../../../store/page-store.js';
import { withUsualAuthors } from '../../metadata/file-titles.js';
import { isBookmark } from '../../metadata/server-titles.js';
import { cardOf } from './card.js';
import { CARD_LINES, type Side } from './card-lines.js';

/** The stored cards of up to 500 entries. Each side has a line per entry, empty if it is no book. */
export type CardBatch = Readonly<Record<Side, string>>;

export interface BatchAddress {
  readonly page: PageAddress;
  readonly batch: number;
}

export const SIDES: readonly Side[] = ['hashes', 'text'];
export const ENTRIES_PER_BATCH = 500;

/** How each side is spelled in the store's keys. */
const SIDE_KEYS = { hashes: 'marks', text: 'text' } as const;

export function batchKey(
  { page, batch }: BatchAddress,
  side: Side,
  version = DERIVED_VERSIONS.cards,
): string {
  return `${pagePrefix(page)}cards${version}:${batch}:${SIDE_KEYS[side]}`;
}

/** `formerNames` has, by position in the batch, the `nameHash` of an earlier version's card. */
export async function batchOf(
  entries: readonly Entry[],
  page: PageAddress,
  formerNames: readonly (number | undefined)[] = [],
): Promise<CardBatch> {
  const slice = new TimeSlice();
  const lines: Record<Side, string[]> = { hashes: [], text: [] };
  for (const [at, entry] of withUsualAuthors(entries).entries()) {
    const card = isBook(entry) && !isBookmark(entry) && cardOf(entry, lastingSlugOf(page));
    if (card && formerNames[at]) Object.assign(card.hashes, { formerNameHash: formerNames[at] });
    lines.hashes.push(card ? CARD_LINES.hashes.write(card.hashes) : '');
    lines.text.push(card ? CARD_LINES.text.write(card.text) : '');
    if (slice.spent) await slice.pause();
  }
  return { hashes: lines.hashes.join('\n'), text: lines.text.join('\n') };
}

export async function* inBatches(chunks: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
  let entries: Entry[] = [];
  for await (const chunk of chunks) {
    entries = entries.concat(chunk);
    while (entries.length >= ENTRIES_PER_BATCH) yield entries.splice(0, ENTRIES_PER_BATCH);
  }
  if (entries.length > 0) yield entries;
}
