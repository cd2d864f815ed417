import type { Logger } from '../../../base/logger.js';
import type { Entry } from '../../../opds/model.js';
import type { PageAddress, PageStore } from '../../../store/page-store.js';
import { type Store, StoreError } from '../../../store/store.js';
import type { Side } from './card-lines.js';
import {
  type Deck,
  type DeckAddress,
  deckKey,
  deckOf,
  ENTRIES_PER_DECK,
  formerDeckKey,
  inDecks,
  SIDES,
} from './decks.js';

export interface CountedPage extends PageAddress {
  readonly count: number;
}

export interface CountedDeck extends DeckAddress {
  readonly page: CountedPage;
}

/** Cards are derived once per page and stored beside it, so a restart cleans no entry again. */
export class DeckStore {
  readonly #store: Store;
  readonly #pages: PageStore;
  readonly #logger: Logger;
  #unwritten: [string, string][] = [];
  #outdated: string[] = [];
  #failing = false;
  /** A page is derived as a whole, so its further decks are at hand even if none can be stored. */
  #derived?: { readonly page: CountedPage; readonly decks: readonly Deck[] };

  constructor(store: Store, pages: PageStore, logger: Logger) {
    this.#store = store;
    this.#pages = pages;
    this.#logger = logger;
  }

  async add(page: PageAddress, entries: readonly Entry[]): Promise<void> {
    for (let deck = 0; deck * ENTRIES_PER_DECK < entries.length; deck++) {
      const some = entries.slice(deck * ENTRIES_PER_DECK, (deck + 1) * ENTRIES_PER_DECK);
      await this.#keep({ page, deck }, await deckOf(some, page));
    }
    await this.#write();
  }

  /** One side of each of these decks, which are derived if they are missing. */
  async read(addresses: readonly CountedDeck[], side: Side): Promise<string[]> {
    if (addresses.length === 0) return [];
    const stored = await this.#store.getMany(addresses.map((address) => deckKey(address, side)));
    const texts: string[] = [];
    for (const [at, { page, deck }] of addresses.entries()) {
      texts.push(stored[at] ?? (await this.#decksOf(page))[deck]?.[side] ?? '');
    }
    await this.#write();
    if (!this.#failing) this.#derived = undefined;
    return texts;
  }

  async #decksOf(page: CountedPage): Promise<readonly Deck[]> {
    if (this.#derived?.page === page) return this.#derived.decks;
    const decks: Deck[] = [];
    for await (const entries of inDecks(this.#pages.scan(page, page.count))) {
      const address = { page, deck: decks.length };
      const former = await this.#store.get(formerDeckKey(address, 'marks'));
      const deck = await deckOf(entries, page, former);
      if (former) this.#outdated.push(...SIDES.map((side) => formerDeckKey(address, side)));
      await this.#keep(address, deck);
      decks.push(deck);
    }
    this.#derived = { page, decks };
    return decks;
  }

  async #keep(address: DeckAddress, deck: Deck): Promise<void> {
    for (const side of SIDES) this.#unwritten.push([deckKey(address, side), deck[side]]);
    if (address.deck % 2 === 1) await this.#write();
  }

  async #write(): Promise<void> {
    const [records, outdated] = [this.#unwritten, this.#outdated];
    if (records.length === 0) return;
    [this.#unwritten, this.#outdated] = [[], []];
    try {
      await this.#store.set(records);
      if (outdated.length > 0) await this.#store.delete(outdated);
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
