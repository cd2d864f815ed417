import type { Store } from '../../store/store.js';

const PREFIX = 'document:';
/** Two books can be saved under one name, and a reader may see only one of them. */
const BOOKS_PER_DOCUMENT = 4;

/** The books behind the ids that devices give to the files which they had from us. */
export class KnownDocuments {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  async record(documents: readonly string[], bookId: string): Promise<void> {
    const known = await this.booksOf(documents);
    const records = documents.flatMap((document, at): [string, string][] => {
      const others = known[at] ?? [];
      if (others[0] === bookId) return [];
      const ids = [...new Set([bookId, ...others])].slice(0, BOOKS_PER_DOCUMENT);
      return [[PREFIX + document, ids.join(' ')]];
    });
    if (records.length > 0) await this.#store.set(records);
  }

  /** For each document the ids of its books, the last downloaded first. */
  async booksOf(documents: readonly string[]): Promise<string[][]> {
    const keys = documents.map((document) => PREFIX + document.toLowerCase());
    return (await this.#store.getMany(keys)).map((ids) => ids?.split(' ') ?? []);
  }
}
