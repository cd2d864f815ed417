import { LRUCache } from 'lru-cache';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { Card } from './card.js';
import { batchKey, ENTRIES_PER_BATCH } from './card-batch.js';
import { CARD_LINES, type Side } from './card-lines.js';
import type { CardStore, CountedBatch, CountedPage } from './card-store.js';

export interface CrawledPage extends CountedPage {
  readonly crawledAt: number;
  /** See `LedgerChunk.firstCrawl`. */
  readonly firstCrawl?: string;
}

/** All entries of a page, or those at some ascending positions. */
export interface Selection {
  readonly page: CrawledPage;
  readonly positions?: readonly number[];
}

interface Wanted extends CountedBatch, Selection {
  readonly page: CrawledPage;
}

type Visit<S extends Side> = (card: Card[S], page: CrawledPage, position: number) => void;

const ENTRIES_PER_QUERY = 2000;
const BATCHES_PER_QUERY = 200;
const CACHE_BYTES = 8 * 2 ** 20;

/** Streams cards, so that they are never all in memory. */
export class CardReader {
  readonly #cardStore: CardStore;
  readonly #signal: AbortSignal;
  /** Single cards that were picked from their batches. The next delta needs most of them again. */
  readonly #picked: LRUCache<string, string> | undefined;

  constructor(cardStore: CardStore, signal: AbortSignal, { remembers = true } = {}) {
    this.#cardStore = cardStore;
    this.#signal = signal;
    if (!remembers) return;
    this.#picked = new LRUCache({
      maxSize: CACHE_BYTES,
      sizeCalculation: (lines, key) => lines.length + key.length,
    });
  }

  /** For cards that won't be asked for again. */
  forgetful(): CardReader {
    return new CardReader(this.#cardStore, this.#signal, { remembers: false });
  }

  /** Visits one side of the cards of the books among these entries, in order. */
  async each<S extends Side>(
    selections: readonly Selection[],
    side: S,
    visit: Visit<S>,
  ): Promise<void> {
    const slice = new TimeSlice();
    const all = [...inQueries(selections)];
    let reading = this.#linesOf(all[0] ?? [], side);
    for (const [number, query] of all.entries()) {
      const texts = await reading;
      this.#signal.throwIfAborted();
      // The store works on the next query meanwhile. A failure is thrown when that is due.
      reading = this.#linesOf(all[number + 1] ?? [], side);
      reading.catch(() => {});
      for (const [at, { page, batch, positions }] of query.entries()) {
        texts[at]?.split('\n').forEach((line, row) => {
          const position = positions?.[row] ?? batch * ENTRIES_PER_BATCH + row;
          if (line) visit(CARD_LINES[side].read(line), page, position);
        });
        if (slice.spent) await slice.pause();
      }
    }
  }

  async #linesOf(query: readonly Wanted[], side: Side): Promise<string[]> {
    const keys = query.map((one) => one.positions && `${batchKey(one, side)} ${one.positions}`);
    const cached = keys.map((key) => key && this.#picked?.get(key));
    const missing = query.filter((_, at) => !cached[at]);
    const read = (await this.#cardStore.read(missing, side)).values();
    return query.map(({ positions }, at) => {
      const [key, known] = [keys[at], cached[at]];
      const text = known || (read.next().value ?? '');
      if (known || !key || !positions) return text;
      const lines = text.split('\n');
      // Joined with a last, empty line, since a lone slice would keep its whole batch in memory.
      const picked = [...positions.map((position) => lines[position % ENTRIES_PER_BATCH]), ''].join(
        '\n',
      );
      if (!this.#cardStore.isOutdated) this.#picked?.set(key, picked);
      return picked;
    });
  }
}

function* inQueries(selections: readonly Selection[]): Generator<Wanted[]> {
  let query: Wanted[] = [];
  let entries = 0;
  for (const wanted of selections.flatMap(byBatch)) {
    query.push(wanted);
    entries += Math.min(ENTRIES_PER_BATCH, wanted.page.count);
    if (entries < ENTRIES_PER_QUERY && query.length < BATCHES_PER_QUERY) continue;
    yield query;
    query = [];
    entries = 0;
  }
  if (query.length > 0) yield query;
}

function byBatch({ page, positions }: Selection): Wanted[] {
  const batches = Array.from({ length: Math.ceil(page.count / ENTRIES_PER_BATCH) }, (_, batch) => ({
    page,
    batch,
    positions: positions?.filter((position) => Math.floor(position / ENTRIES_PER_BATCH) === batch),
  }));
  return batches.filter((batch) => batch.positions?.length !== 0);
}
