import { digest } from '../../base/hash.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import { FingerprintMap } from '../../base/typed-lists/fingerprint-map.js';
import { NumberList } from '../../base/typed-lists/number-list.js';
import { TextList } from '../../base/typed-lists/text-list.js';
import { type Lock, type Store, StoreError } from '../../store/store.js';
import { parseId, spellId } from './book-id.js';

/**
 * A stored record, as JSON under `ledger:N`. Every later release must read it. Books are numbered
 * from 0 across all chunks. A later number is a newer book, except within a first crawl.
 */
export interface LedgerChunk {
  /** `offshootOf` is the book that its copy belonged to until its source renamed it. */
  readonly books: [id: string, firstSeen: number, fileName: string, offshootOf?: number][];
  /**
   * The hashes are 52 bits of SHA-256, of the source with the entry's id, and of the copy's name.
   * `signs` are 32 bits each, of its file and of its ISBN. A later row overrules an earlier one.
   */
  readonly copies: [idHash: number, nameHash: number, book: number, ...signs: number[]][];
  /** A book "merged" into itself stands alone again. */
  readonly merges: [book: number, into: number][];
  /** Names the first crawl that found these books. Each is older than those it found before. */
  readonly firstCrawl?: string;
}

export const ROWS_PER_CHUNK = 2000;
const CHUNKS_PER_QUERY = 4;
/** Of a millisecond: a million books of one crawl take up a second, and a double still holds it. */
const TICK = 2 ** -10;
/** The span of dates that is set aside for a first crawl's books, in milliseconds. */
const FIRST_CRAWL_SPAN = 1000;

/** How many rows it has. */
export type LedgerSize = Readonly<Record<'copies' | 'merges', number>>;

/** Every book and copy ever seen. It only grows, so libraries old and new can share it. */
export class Ledger {
  /** By book. */
  readonly ids = new NumberList();
  readonly firstSeen = new NumberList();
  /** First-seen dates, raised just enough to follow the ledger's order whatever the clocks said. */
  readonly dates = new NumberList();
  readonly fileNames = new TextList();
  readonly mergedInto = new Map<number, number>();
  readonly offshootOf = new Map<number, number>();
  /** By row; a later row overrules an earlier one with the same hashes. */
  readonly idHashes = new NumberList();
  readonly nameHashes = new NumberList();
  readonly copyBooks = new NumberList();
  /** See `MergedCopies.signs`. Earlier releases wrote none. */
  readonly signs = { files: new NumberList(), identifiers: new NumberList() };

  readonly #store: Store;
  readonly #records = new FingerprintMap();
  /** Both books of every row of merges. */
  readonly #merged: number[] = [];
  /** By book, the offshoots of it and of all that have merged into it. */
  #offshoots?: Map<number, number[]>;
  /** By first crawl, the date of its last book. */
  readonly #oldestDates = new Map<string, number>();
  #newestDate = 0;
  #chunks = 0;
  #lastDigest?: string;

  constructor(store: Store) {
    this.#store = store;
  }

  get size(): LedgerSize {
    return { copies: this.copyBooks.length, merges: this.#merged.length / 2 };
  }

  recordOf(id: number): number | undefined {
    return this.#records.get(id);
  }

  /** The books that have merged, been merged into or split since it had so many rows of merges. */
  mergedSince(merges: number): number[] {
    return this.#merged.slice(2 * merges);
  }

  /** An id, then that of the book that it merged into, and so on. */
  *lineOf(spelled: string): Generator<number> {
    const id = parseId(spelled);
    if (id === undefined) return;
    yield id;
    // A book merges into an older one, so the line ends.
    let record = this.mergedInto.get(this.recordOf(id) ?? -1);
    for (; record !== undefined; record = this.mergedInto.get(record)) yield this.ids.at(record);
  }

  /** The ids of the books that have come loose from this one since there were so many books. */
  offshootsOf(spelled: string, knownBooks: number): string[] {
    this.#offshoots ??= this.#offshootsByHeir();
    const found = new Set([this.recordOf(parseId(spelled) ?? 0) ?? -1]);
    for (const record of found) {
      for (const one of this.#offshoots.get(record) ?? []) if (one >= knownBooks) found.add(one);
    }
    return [...found].slice(1).map((record) => spellId(this.ids.at(record)));
  }

  /** Whether the store still has all that was read from it or written to it. */
  async isStored(): Promise<boolean> {
    if (this.#chunks === 0 || !this.#store.shared) return true;
    const last = await this.#store.get(this.#nextKey(-1));
    return last !== undefined && digest(last) === this.#lastDigest;
  }

  /** Reads what was written since, by an earlier run or another replica. True if there was any. */
  async catchUp(): Promise<boolean> {
    // Appending to what is left would leave a gap, and all after it would be lost.
    if (!(await this.isStored())) throw new StoreError('the store has lost some ids of books.');
    const known = this.#chunks;
    const slice = new TimeSlice();
    for (;;) {
      const keys = Array.from({ length: CHUNKS_PER_QUERY }, (_, at) => this.#nextKey(at));
      for (const text of await this.#store.getMany(keys)) {
        if (text === undefined) return this.#chunks > known;
        this.#apply(JSON.parse(text) as LedgerChunk, text);
        if (slice.spent) await slice.pause();
      }
    }
  }

  /** The caller has caught up since it took the lock. */
  async append(chunk: LedgerChunk, lock: Lock): Promise<void> {
    const text = JSON.stringify(chunk);
    await lock.set([[this.#nextKey(0), text]]);
    this.#apply(chunk, text);
  }

  #offshootsByHeir(): Map<number, number[]> {
    const offshoots = new Map<number, number[]>();
    for (const [record, origin] of this.offshootOf) {
      let heir = origin;
      while (this.mergedInto.has(heir)) heir = this.mergedInto.get(heir) ?? -1;
      offshoots.set(heir, [...(offshoots.get(heir) ?? []), record]);
    }
    return offshoots;
  }

  #nextKey(ahead: number): string {
    return `ledger:${this.#chunks + ahead}`;
  }

  #dateOnTop(firstSeen: number, span = 0): number {
    this.#newestDate = Math.max(firstSeen, this.#newestDate + TICK) + span;
    return this.#newestDate;
  }

  #dateWithin(firstCrawl: string, firstSeen: number): number {
    const above = this.#oldestDates.get(firstCrawl) ?? this.#dateOnTop(firstSeen, FIRST_CRAWL_SPAN);
    this.#oldestDates.set(firstCrawl, above - TICK);
    return above - TICK;
  }

  #apply({ books, copies, merges, firstCrawl }: LedgerChunk, text: string): void {
    this.#chunks++;
    this.#lastDigest = digest(text);
    this.#offshoots = undefined;
    for (const [spelled, firstSeen, fileName, origin] of books) {
      const [id, record] = [Number.parseInt(spelled, 36), this.ids.length];
      this.#records.add(id, record);
      this.ids.push(id);
      this.firstSeen.push(firstSeen);
      this.dates.push(
        firstCrawl ? this.#dateWithin(firstCrawl, firstSeen) : this.#dateOnTop(firstSeen),
      );
      this.fileNames.push(fileName);
      if (origin !== undefined) this.offshootOf.set(record, origin);
    }
    for (const [idHash, nameHash, book, file = 0, identifier = 0] of copies) {
      this.signs.files.push(file);
      this.signs.identifiers.push(identifier);
      this.idHashes.push(idHash);
      this.nameHashes.push(nameHash);
      this.copyBooks.push(book);
    }
    for (const [book, into] of merges) {
      this.#merged.push(book, into);
      if (into < book) this.mergedInto.set(book, into);
      else this.mergedInto.delete(book);
    }
  }
}
