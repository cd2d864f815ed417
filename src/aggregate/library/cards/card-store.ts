import type { Logger } from '../../../base/logger.js';
import type { Entry } from '../../../opds/model.js';
import type { PageAddress, PageStore } from '../../../store/page-store.js';
import { type Store, StoreError } from '../../../store/store.js';
import {
  type BatchAddress,
  batchKey,
  batchOf,
  type CardBatch,
  ENTRIES_PER_BATCH,
  inBatches,
  SIDES,
} from './card-batch.js';
import type { Side } from './card-lines.js';
import {
  deleteOutdatedCards,
  formerNameHashes,
  servableOutdatedVersion,
} from './outdated-cards.js';

export interface CountedPage extends PageAddress {
  readonly count: number;
}

export interface CountedBatch extends BatchAddress {
  readonly page: CountedPage;
}

/** Cards are derived once per page and stored beside it, so a restart cleans no entry again. */
export class CardStore {
  readonly #store: Store;
  readonly #pages: PageStore;
  readonly #logger: Logger;
  readonly #unwritten: [string, string][] = [];
  /** The earlier version that `read` prefers, and whether it has found any such cards. */
  #outdated?: { readonly version: number; found: boolean };
  #failing = false;
  /** A page is derived as a whole, so its further batches are at hand even if none can be stored. */
  #derived?: { readonly page: CountedPage; readonly batches: readonly CardBatch[] };

  constructor(store: Store, pages: PageStore, logger: Logger) {
    this.#store = store;
    this.#pages = pages;
    this.#logger = logger;
  }

  async add(page: PageAddress, entries: readonly Entry[]): Promise<void> {
    for (let batch = 0; batch * ENTRIES_PER_BATCH < entries.length; batch++) {
      const some = entries.slice(batch * ENTRIES_PER_BATCH, (batch + 1) * ENTRIES_PER_BATCH);
      await this.#keep({ page, batch }, await batchOf(some, page));
    }
    await this.#write();
  }

  /** Whether cards of an earlier release have been read since `preferOutdated`. */
  get isOutdated(): boolean {
    return this.#outdated?.found ?? false;
  }

  /** After an upgrade, lets the first build do without cleaning every entry again. */
  async preferOutdated(): Promise<void> {
    const version = await servableOutdatedVersion(this.#store);
    this.#outdated = version === undefined ? undefined : { version, found: false };
  }

  preferCurrent(): void {
    this.#outdated = undefined;
  }

  /** If the store refuses, the next start tries again. */
  async deleteOutdated(): Promise<void> {
    if (!this.#failing) await deleteOutdatedCards(this.#store).catch((error) => this.#warn(error));
  }

  /** One side of each of these batches, which are derived if they are missing. */
  async read(addresses: readonly CountedBatch[], side: Side): Promise<string[]> {
    const outdated = this.#outdated;
    if (!outdated || addresses.length === 0) return this.#readCurrent(addresses, side);
    const keys = addresses.map((address) => batchKey(address, side, outdated.version));
    const stored = await this.#store.getMany(keys);
    const missing = addresses.filter((_, at) => stored[at] === undefined);
    outdated.found ||= missing.length < addresses.length;
    const current = (await this.#readCurrent(missing, side)).values();
    return stored.map((text) => text ?? current.next().value ?? '');
  }

  async #readCurrent(addresses: readonly CountedBatch[], side: Side): Promise<string[]> {
    if (addresses.length === 0) return [];
    const stored = await this.#store.getMany(addresses.map((address) => batchKey(address, side)));
    const texts: string[] = [];
    for (const [at, { page, batch }] of addresses.entries()) {
      texts.push(stored[at] ?? (await this.#batchesOf(page))[batch]?.[side] ?? '');
    }
    await this.#write();
    if (!this.#failing) this.#derived = undefined;
    return texts;
  }

  async #batchesOf(page: CountedPage): Promise<readonly CardBatch[]> {
    if (this.#derived?.page === page) return this.#derived.batches;
    const batches: CardBatch[] = [];
    for await (const entries of inBatches(this.#pages.scan(page, page.count))) {
      const address = { page, batch: batches.length };
      const batch = await batchOf(entries, page, await formerNameHashes(this.#store, address));
      await this.#keep(address, batch);
      batches.push(batch);
    }
    this.#derived = { page, batches };
    return batches;
  }

  async #keep(address: BatchAddress, batch: CardBatch): Promise<void> {
    for (const side of SIDES) this.#unwritten.push([batchKey(address, side), batch[side]]);
    if (address.batch % 2 === 1) await this.#write();
  }

  async #write(): Promise<void> {
    const records = this.#unwritten.splice(0);
    if (records.length === 0) return;
    try {
      await this.#store.set(records);
      this.#failing = false;
    } catch (error) {
      this.#warn(error);
    }
  }

  #warn(error: unknown): void {
    if (!(error instanceof StoreError)) throw error;
    if (!this.#failing) {
      this.#logger.warn(
        `Could not store index cards, so the next start is slower: ${error.message}`,
      );
    }
    this.#failing = true;
  }
}
