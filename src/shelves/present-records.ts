import type { Library } from '../aggregate/library/library.js';

export interface Dated {
  readonly at: number;
}

/** Records that are stored under books' ids of any time, as one library's books have them now. */
export class PresentRecords<T extends Dated> {
  /** No record is later than this. */
  latestAt = 0;
  /** Of two books that have become one, the later record counts. */
  readonly #byBook = new Map<string, T>();
  /** For the few books that have records under former ids. */
  readonly #formerIds = new Map<string, Set<string>>();
  #latestFirst?: ReadonlyMap<string, T>;

  get size(): number {
    return this.#byBook.size;
  }

  /** The same map until a record changes. Ids break ties, so that all replicas agree. */
  get latestFirst(): ReadonlyMap<string, T> {
    this.#latestFirst ??= new Map(
      [...this.#byBook].sort(([a, x], [b, y]) => y.at - x.at || (a < b ? -1 : 1)),
    );
    return this.#latestFirst;
  }

  get(book: string): T | undefined {
    return this.#byBook.get(book);
  }

  /** Those under which this book may have a record. */
  storedIdsOf(book: string): string[] {
    return [book, ...(this.#formerIds.get(book) ?? [])];
  }

  takeIn(changed: Iterable<string>, stored: ReadonlyMap<string, T>, library: Library): void {
    for (const id of changed) {
      const book = library.idOf(id);
      if (book === undefined) continue;
      if (book !== id) this.#formerIds.set(book, (this.#formerIds.get(book) ?? new Set()).add(id));
      const [latest] = this.storedIdsOf(book)
        .flatMap((one) => stored.get(one) ?? [])
        .sort((a, b) => b.at - a.at);
      if (latest) this.#byBook.set(book, latest);
      else this.#byBook.delete(book);
      this.latestAt = Math.max(this.latestAt, latest?.at ?? 0);
      this.#latestFirst = undefined;
    }
  }
}
