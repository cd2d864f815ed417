import type { Logger } from '../../base/logger.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import { isBook } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { type PageAddress, type PageStore, pagePrefix } from '../../store/page-store.js';
import { type Store, StoreError } from '../../store/store.js';
import { isBookmark } from '../metadata/title-and-series.js';
import { type Card, cardOf } from './card.js';

export interface CountedPage extends PageAddress {
  readonly count: number;
}

/** Change the name whenever a card would come out differently, so that all are derived anew. */
const CARDS = 'cards1';
const ENTRIES_PER_DECK = 500;
const ENTRIES_PER_QUERY = 1000;
const DECKS_PER_QUERY = 200;

type Part = keyof Card;

/** The cards of up to `ENTRIES_PER_DECK` entries of a page. */
interface DeckAddress {
  readonly page: CountedPage;
  readonly deck: number;
}

/** Cards are derived once per page and stored beside it, so a restart cleans no entry again. */
export class CardStore {
  readonly #store: Store;
  readonly #pages: PageStore;
  readonly #logger: Logger;
  #unwritten: [string, string][] = [];
  #failing = false;

  constructor(store: Store, pages: PageStore, logger: Logger) {
    this.#store = store;
    this.#pages = pages;
    this.#logger = logger;
  }

  async add(page: PageAddress, entries: readonly Entry[]): Promise<void> {
    for (let deck = 0; deck * ENTRIES_PER_DECK < entries.length; deck++) {
      const start = deck * ENTRIES_PER_DECK;
      const some = entries.slice(start, start + ENTRIES_PER_DECK);
      await this.#keep(page, deck, await cardsOf(some, page.slug, start));
    }
    await this.#write();
  }

  /** One part of the cards of all these pages, in order and a few hundred at a time. */
  async *read<P extends Part>(
    pages: readonly CountedPage[],
    part: P,
  ): AsyncGenerator<{ page: CountedPage; cards: Card[P][] }> {
    let derived: CountedPage | undefined;
    for (const batch of batches(pages)) {
      const texts = await this.#store.getMany(
        batch.map(({ page, deck }) => deckKey(page, deck, part)),
      );
      for (const [at, { page, deck }] of batch.entries()) {
        const text = texts[at];
        if (page === derived) continue;
        if (text !== undefined) {
          yield { page, cards: JSON.parse(text) as Card[P][] };
          continue;
        }
        derived = page;
        for await (const cards of this.#derive(page, deck)) {
          yield { page, cards: cards.map((card) => card[part]) };
        }
      }
      await this.#write();
    }
  }

  async *#derive(page: CountedPage, firstDeck: number): AsyncGenerator<Card[]> {
    let deck = 0;
    for await (const entries of inDecks(this.#pages.scan(page, page.count))) {
      if (deck >= firstDeck) {
        const cards = await cardsOf(entries, page.slug, deck * ENTRIES_PER_DECK);
        await this.#keep(page, deck, cards);
        yield cards;
      }
      deck++;
    }
  }

  async #keep(page: PageAddress, deck: number, cards: readonly Card[]): Promise<void> {
    for (const part of ['marks', 'text'] as const) {
      this.#unwritten.push([
        deckKey(page, deck, part),
        JSON.stringify(cards.map((card) => card[part])),
      ]);
    }
    if (deck % 2 === 1) await this.#write();
  }

  async #write(): Promise<void> {
    const records = this.#unwritten;
    if (records.length === 0) return;
    this.#unwritten = [];
    try {
      await this.#store.set(records);
      this.#failing = false;
    } catch (error) {
      if (!(error instanceof StoreError)) throw error;
      if (!this.#failing) {
        this.#logger.warn(
          `Could not store index cards, so the next start is slower: ${error.message}`,
        );
      }
      this.#failing = true;
    }
  }
}

async function* inDecks(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
  let entries: Entry[] = [];
  for await (const batch of batches) {
    entries = entries.concat(batch);
    while (entries.length >= ENTRIES_PER_DECK) yield entries.splice(0, ENTRIES_PER_DECK);
  }
  if (entries.length > 0) yield entries;
}

async function cardsOf(entries: readonly Entry[], slug: string, start: number): Promise<Card[]> {
  const slice = new TimeSlice();
  const cards: Card[] = [];
  for (const [at, entry] of entries.entries()) {
    if (isBook(entry) && !isBookmark(entry)) cards.push(cardOf(entry, slug, start + at));
    if (slice.spent) await slice.pause();
  }
  return cards;
}

function* batches(pages: readonly CountedPage[]): Generator<DeckAddress[]> {
  let batch: DeckAddress[] = [];
  let entries = 0;
  for (const page of pages) {
    for (let deck = 0; deck * ENTRIES_PER_DECK < page.count; deck++) {
      batch.push({ page, deck });
      entries += Math.min(ENTRIES_PER_DECK, page.count);
      if (entries < ENTRIES_PER_QUERY && batch.length < DECKS_PER_QUERY) continue;
      yield batch;
      batch = [];
      entries = 0;
    }
  }
  if (batch.length > 0) yield batch;
}

function deckKey(page: PageAddress, deck: number, part: Part): string {
  return `${pagePrefix(page)}${CARDS}:${deck}:${part}`;
}
