import { LRUCache } from 'lru-cache';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { Card } from './card.js';
import { CARD_LINES, type Side } from './card-lines.js';
import type { CountedDeck, CountedPage, DeckStore } from './deck-store.js';
import { deckKey, ENTRIES_PER_DECK } from './decks.js';

export interface CrawledPage extends CountedPage {
  readonly crawledAt: number;
}

/** All entries of a page, or those at some ascending positions. */
export interface Selection {
  readonly page: CrawledPage;
  readonly positions?: readonly number[];
}

interface Wanted extends CountedDeck, Selection {
  readonly page: CrawledPage;
}

type Visit<S extends Side> = (card: Card[S], page: CrawledPage, position: number) => void;

const ENTRIES_PER_QUERY = 2000;
const DECKS_PER_QUERY = 200;
const CACHE_BYTES = 8 * 2 ** 20;

/** Streams cards, so that they are never all in memory. */
export class CardReader {
  readonly #decks: DeckStore;
  readonly #signal: AbortSignal;
  /** Each delta needs the scattered cards of the one before, which lie in many decks. */
  readonly #picked: LRUCache<string, string> | undefined;

  constructor(decks: DeckStore, signal: AbortSignal, { remembers = true } = {}) {
    this.#decks = decks;
    this.#signal = signal;
    if (!remembers) return;
    this.#picked = new LRUCache({
      maxSize: CACHE_BYTES,
      sizeCalculation: (lines, key) => lines.length + key.length,
    });
  }

  /** For cards that won't be asked for again. */
  forgetful(): CardReader {
    return new CardReader(this.#decks, this.#signal, { remembers: false });
  }

  /** Visits one side of the cards of the books among these entries, in order. */
  async each<S extends Side>(
    selections: readonly Selection[],
    side: S,
    visit: Visit<S>,
  ): Promise<void> {
    const slice = new TimeSlice();
    const all = [...batches(selections)];
    let reading = this.#linesOf(all[0] ?? [], side);
    for (const [number, batch] of all.entries()) {
      const texts = await reading;
      this.#signal.throwIfAborted();
      // The store works on the next batch meanwhile. A failure is thrown when that is due.
      reading = this.#linesOf(all[number + 1] ?? [], side);
      reading.catch(() => {});
      for (const [at, { page, deck, positions }] of batch.entries()) {
        texts[at]?.split('\n').forEach((line, row) => {
          const position = positions?.[row] ?? deck * ENTRIES_PER_DECK + row;
          if (line) visit(CARD_LINES[side].read(line), page, position);
        });
        if (slice.spent) await slice.pause();
      }
    }
  }

  async #linesOf(batch: readonly Wanted[], side: Side): Promise<string[]> {
    const keys = batch.map((one) => one.positions && `${deckKey(one, side)} ${one.positions}`);
    const cached = keys.map((key) => key && this.#picked?.get(key));
    const missing = batch.filter((_, at) => !cached[at]);
    const read = (await this.#decks.read(missing, side)).values();
    return batch.map(({ positions }, at) => {
      const [key, known] = [keys[at], cached[at]];
      const text = known || (read.next().value ?? '');
      if (known || !key || !positions) return text;
      const lines = text.split('\n');
      // Joined with a last, empty line, since a lone slice would keep its whole deck in memory.
      const picked = [...positions.map((position) => lines[position % ENTRIES_PER_DECK]), ''].join(
        '\n',
      );
      this.#picked?.set(key, picked);
      return picked;
    });
  }
}

function* batches(selections: readonly Selection[]): Generator<Wanted[]> {
  let batch: Wanted[] = [];
  let entries = 0;
  for (const wanted of selections.flatMap(byDeck)) {
    batch.push(wanted);
    entries += Math.min(ENTRIES_PER_DECK, wanted.page.count);
    if (entries < ENTRIES_PER_QUERY && batch.length < DECKS_PER_QUERY) continue;
    yield batch;
    batch = [];
    entries = 0;
  }
  if (batch.length > 0) yield batch;
}

function byDeck({ page, positions }: Selection): Wanted[] {
  const decks = Array.from({ length: Math.ceil(page.count / ENTRIES_PER_DECK) }, (_, deck) => ({
    page,
    deck,
    positions: positions?.filter((position) => Math.floor(position / ENTRIES_PER_DECK) === deck),
  }));
  return decks.filter((deck) => deck.positions?.length !== 0);
}
