import { lastingSlugOf } from '../../../base/lasting-slug.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { isBook } from '../../../opds/links.js';
import type { Entry } from '../../../opds/model.js';
import { type PageAddress, pagePrefix } from '../../../store/page-store.js';
import { withUsualAuthors } from '../../metadata/file-titles.js';
import { isBookmark } from '../../metadata/server-titles.js';
import { cardOf, type Marks } from './card.js';
import { CARD_LINES, type Side } from './card-lines.js';

/** The cards of some entries as stored: for each side a line an entry, empty if that is no book. */
export type Deck = Readonly<Record<Side, string>>;

export interface DeckAddress {
  readonly page: PageAddress;
  readonly deck: number;
}

export const SIDES: readonly Side[] = ['marks', 'text'];
export const ENTRIES_PER_DECK = 500;

/** Change the name whenever a card would come out differently, so that all are derived anew. */
const CARDS = 'cards3';
/** Their marks are what the ledger knows a copy by, until a build has noted the new ones. */
const FORMER_CARDS = 'cards1';

export function deckKey({ page, deck }: DeckAddress, side: Side): string {
  return `${pagePrefix(page)}${CARDS}:${deck}:${side}`;
}

export function formerDeckKey({ page, deck }: DeckAddress, side: Side): string {
  return `${pagePrefix(page)}${FORMER_CARDS}:${deck}:${side}`;
}

export async function deckOf(
  entries: readonly Entry[],
  page: PageAddress,
  formerMarks = '[]',
): Promise<Deck> {
  const former = JSON.parse(formerMarks) as readonly (Marks & { readonly position: number })[];
  const names = new Map(former.map((card) => [card.position % ENTRIES_PER_DECK, card.nameMark]));
  const slice = new TimeSlice();
  const lines: Record<Side, string[]> = { marks: [], text: [] };
  for (const [at, entry] of withUsualAuthors(entries).entries()) {
    const card = isBook(entry) && !isBookmark(entry) && cardOf(entry, lastingSlugOf(page));
    if (card && names.has(at)) Object.assign(card.marks, { formerNameMark: names.get(at) });
    lines.marks.push(card ? CARD_LINES.marks.write(card.marks) : '');
    lines.text.push(card ? CARD_LINES.text.write(card.text) : '');
    if (slice.spent) await slice.pause();
  }
  return { marks: lines.marks.join('\n'), text: lines.text.join('\n') };
}

export async function* inDecks(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
  let entries: Entry[] = [];
  for await (const batch of batches) {
    entries = entries.concat(batch);
    while (entries.length >= ENTRIES_PER_DECK) yield entries.splice(0, ENTRIES_PER_DECK);
  }
  if (entries.length > 0) yield entries;
}
