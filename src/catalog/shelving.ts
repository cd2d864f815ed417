import type { Book } from '../aggregate/library/library.js';
import type { Shelf, ShelfSettings, Status } from '../shelves/shelf.js';
import type { Catalog } from './catalog.js';
import { requireBook } from './feeds/picks.js';

/** The changes of a reader's shelves and statuses that name a book by its key in a search. */
export class Shelving {
  readonly #catalog: Catalog;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  async create(settings: ShelfSettings, firstBook?: string): Promise<Shelf> {
    await this.#catalog.untilLoaded();
    if (firstBook) await this.#book(firstBook);
    const shelf = await this.#catalog.shelves.create(settings);
    if (firstBook) await this.add(shelf.id, firstBook);
    return shelf;
  }

  async delete(shelf: string): Promise<void> {
    await this.#catalog.shelves.delete(shelf);
  }

  async add(shelf: string, key: string): Promise<void> {
    await this.#catalog.shelves.add(shelf, await this.#book(key));
  }

  async remove(shelf: string, key: string): Promise<void> {
    await this.#catalog.shelves.remove(shelf, await this.#book(key));
  }

  async statusOf(key: string): Promise<Status> {
    return this.#catalog.statuses.of((await this.#book(key)).id).status;
  }

  async setStatus(key: string, status: Status): Promise<void> {
    await this.#catalog.statuses.set(await this.#book(key), status);
  }

  async #book(key: string): Promise<Book> {
    await this.#catalog.untilLoaded();
    return requireBook(this.#catalog, key);
  }
}
