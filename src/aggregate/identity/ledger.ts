import { TimeSlice } from '../../base/slicing/time-slice.js';
import { NumberList } from '../../base/typed-lists/number-list.js';
import type { Lock, Store } from '../../store/store.js';

/**
 * A stored record, described in docs/library.md. Every later release must read it. Books are
 * numbered from 0 across all segments, and a later number is a newer book.
 */
export interface Segment {
  readonly books: [id: string, firstSeen: number, fileName: string][];
  readonly copies: [copyMark: number, nameMark: number, book: number][];
  /** A book "merged" into itself stands alone again. */
  readonly merges: [book: number, into: number][];
}

const ID_LENGTH = 11;
const SEGMENTS_PER_QUERY = 4;

/** An id is a fingerprint in base 36. */
export function spellId(id: number): string {
  return id.toString(36).padStart(ID_LENGTH, '0');
}

export function parseId(text: string): number | undefined {
  const id = Number.parseInt(text, 36);
  return Number.isSafeInteger(id) && spellId(id) === text ? id : undefined;
}

/** Every book and copy ever seen. It only grows, so libraries old and new can share it. */
export class Ledger {
  /** By book. */
  readonly ids = new NumberList();
  readonly firstSeen = new NumberList();
  readonly mergedInto = new Map<number, number>();
  /** By row; a later row overrules an earlier one with the same marks. */
  readonly copyMarks = new NumberList();
  readonly nameMarks = new NumberList();
  readonly copyBooks = new NumberList();

  readonly #store: Store;
  /** For each segment, its first book and its file names, kept off the heap. */
  readonly #names: { readonly firstBook: number; readonly bytes: Buffer }[] = [];
  readonly #nameEnds = new NumberList();

  constructor(store: Store) {
    this.#store = store;
  }

  fileName(book: number): string {
    const names = this.#names.findLast(({ firstBook }) => firstBook <= book);
    const start = book === names?.firstBook ? 0 : this.#nameEnds.at(book - 1);
    return names?.bytes.toString('utf8', start, this.#nameEnds.at(book)) ?? '';
  }

  /** Reads what was written since, by an earlier run or another replica. True if there was any. */
  async catchUp(): Promise<boolean> {
    const known = this.#names.length;
    const slice = new TimeSlice();
    for (;;) {
      const keys = Array.from({ length: SEGMENTS_PER_QUERY }, (_, at) => this.#nextKey(at));
      for (const text of await this.#store.getMany(keys)) {
        if (text === undefined) return this.#names.length > known;
        this.#apply(JSON.parse(text) as Segment);
        if (slice.spent) await slice.pause();
      }
    }
  }

  /** The caller has caught up since it took the lock. */
  async append(segment: Segment, lock: Lock): Promise<void> {
    await lock.set([[this.#nextKey(0), JSON.stringify(segment)]]);
    this.#apply(segment);
  }

  #nextKey(ahead: number): string {
    return `ledger:${this.#names.length + ahead}`;
  }

  #apply({ books, copies, merges }: Segment): void {
    const bytes = Buffer.from(books.map(([, , fileName]) => fileName).join(''));
    this.#names.push({ firstBook: this.ids.length, bytes });
    let end = 0;
    for (const [id, firstSeen, fileName] of books) {
      end += Buffer.byteLength(fileName);
      this.ids.push(Number.parseInt(id, 36));
      this.firstSeen.push(firstSeen);
      this.#nameEnds.push(end);
    }
    for (const [copyMark, nameMark, book] of copies) {
      this.copyMarks.push(copyMark);
      this.nameMarks.push(nameMark);
      this.copyBooks.push(book);
    }
    for (const [book, into] of merges) {
      if (book === into) this.mergedInto.delete(book);
      else this.mergedInto.set(book, into);
    }
  }
}
