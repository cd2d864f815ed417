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

/** The first release's cards. The ledger knows copies by their hashes until a build adds the new. */
const FORMER_CARDS = 'cards1';
/** How each side is spelled in the store's keys. */
const SIDE_KEYS = { hashes: 'marks', text: 'text' } as const;

export function batchKey({ page, batch }: BatchAddress, side: Side): string {
  return `${pagePrefix(page)}cards${DERIVED_VERSIONS.cards}:${batch}:${SIDE_KEYS[side]}`;
}

export function formerBatchKey({ page, batch }: BatchAddress, side: Side): string {
  return `${pagePrefix(page)}${FORMER_CARDS}:${batch}:${SIDE_KEYS[side]}`;
}

export async function batchOf(
  entries: readonly Entry[],
  page: PageAddress,
  formerHashes = '[]',
): Promise<CardBatch> {
  const former = JSON.parse(formerHashes) as readonly { position: number; nameMark: number }[];
  const names = new Map(former.map((card) => [card.position % ENTRIES_PER_BATCH, card.nameMark]));
  const slice = new TimeSlice();
  const lines: Record<Side, string[]> = { hashes: [], text: [] };
  for (const [at, entry] of withUsualAuthors(entries).entries()) {
    const card = isBook(entry) && !isBookmark(entry) && cardOf(entry, lastingSlugOf(page));
    if (card && names.has(at)) Object.assign(card.hashes, { formerNameHash: names.get(at) });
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
