import { isDeepStrictEqual } from 'node:util';
import type { Library } from '../aggregate/library/library.js';
import type { JobParts } from '../store/job-queue.js';
import { type ListHolder, ReadingList } from '../wanted/reading-list.js';

export interface ReadingListsParts extends JobParts {
  readonly webhook?: string;
}

/** Each reader's list. */
export class ReadingLists {
  readonly #parts: ReadingListsParts;
  #lists: readonly { readonly holder: ListHolder; readonly list: ReadingList }[] = [];

  constructor(parts: ReadingListsParts) {
    this.#parts = parts;
  }

  /**
   * Returns the lists in the order of the holders. One whose holder has changed is empty until the
   * next `sync`, because it may hold books that they are no longer to see.
   */
  async configure(
    holders: readonly ListHolder[],
    libraryOf: (id: string) => Library,
  ): Promise<ReadingList[]> {
    const before = this.#lists;
    this.#lists = holders.map((holder) => {
      const library = (): Library => libraryOf(holder.id);
      const kept = before.find((old) => isDeepStrictEqual(old.holder, holder));
      return kept ?? { holder, list: new ReadingList({ ...this.#parts, holder, library }) };
    });
    const dropped = before.filter((old) => !this.#lists.includes(old));
    await Promise.all(dropped.map(({ list }) => list.stop()));
    return this.#lists.map(({ list }) => list);
  }

  /** The ids of the books that have arrived for titles which readers typed. */
  typedBooks(): string[] {
    const rows = this.#lists.flatMap(({ list }) => list.wanted());
    return rows.flatMap(({ typedAt, book }) => (typedAt !== undefined && book ? book.id : []));
  }

  async sync(): Promise<void> {
    await Promise.all(this.#lists.map(({ list }) => list.sync()));
  }

  async stop(): Promise<void> {
    await Promise.all(this.#lists.map(({ list }) => list.stop()));
  }
}
