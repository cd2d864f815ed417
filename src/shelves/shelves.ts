import type { Book, Library } from '../aggregate/library/library.js';
import type { Clock } from '../base/clock.js';
import { FieldError } from '../base/field-error.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import type { BookSet, BookSets } from '../search/book-sets.js';
import { nameKey } from '../search/match/named-sets.js';
import { type Transaction, transact } from '../store/transaction.js';
import { keyOf, type Viewer } from '../users/viewer.js';
import type { PresentRecords } from './present-records.js';
import { hitsOf, savedQueryFlaw } from './saved-query.js';
import {
  type Mark,
  MOST_SHELVED_BOOKS,
  MOST_SHELVES,
  type Shelf,
  type ShelfSettings,
} from './shelf.js';
import type { ShelfStore } from './shelf-store.js';
import type { Statuses } from './statuses.js';

export interface ShelvesParts {
  readonly viewer: Viewer;
  /** The names of all who can log in, by their ids. Only their shared shelves are shown. */
  readonly readers: ReadonlyMap<string, string>;
  readonly shelfStore: ShelfStore;
  readonly statuses: Statuses;
  readonly clock: Clock;
  library(): Library;
  /** Of the sources that the viewer may see. */
  slugs(): readonly string[];
}

const byName = (a: Shelf, b: Shelf): number => a.name.localeCompare(b.name, 'en');

/** One reader's shelves, and those shared with them. They hold only books that the reader may see. */
export class Shelves {
  readonly #parts: ShelvesParts;
  readonly #store: ShelfStore;
  readonly #key: string;

  constructor(parts: ShelvesParts) {
    this.#parts = parts;
    this.#store = parts.shelfStore;
    this.#key = keyOf(parts.viewer);
  }

  /** Changes with their shelves, statuses and places. */
  get revision(): number {
    return this.#store.revisionOf(this.#key);
  }

  /** Their own by name, then the shared ones. */
  get all(): Shelf[] {
    const shown = [...this.#store.shelves.records.values()].filter((shelf) => this.#shows(shelf));
    return shown.sort((a, b) => Number(this.isOwn(b)) - Number(this.isOwn(a)) || byName(a, b));
  }

  get own(): Shelf[] {
    return this.all.filter((shelf) => this.isOwn(shelf));
  }

  /** What `status:` and `shelf:` name in a query. */
  readonly sets: BookSets = (field) => this.#setsWith(this.all)(field);

  /** Whether there is another reader to share a shelf with. */
  get canShare(): boolean {
    return this.#parts.readers.size > 1;
  }

  isOwn({ reader }: Shelf): boolean {
    return reader === this.#parts.viewer.id;
  }

  /** The name of the reader who shares it. Undefined for their own. */
  sharedBy(shelf: Shelf): string | undefined {
    return this.isOwn(shelf) ? undefined : this.#parts.readers.get(shelf.reader);
  }

  find(id: string): Shelf | undefined {
    const shelf = this.#store.shelves.records.get(id);
    return shelf && this.#shows(shelf) ? shelf : undefined;
  }

  /** Another reader's private shelf answers as one that doesn't exist. */
  get(id: string): Shelf {
    const shelf = this.find(id);
    if (!shelf) throw new RequestError(404, 'There is no such shelf.');
    return shelf;
  }

  /** When each book was put on a shelf without a query, by the book's id, the last first. */
  shelved(shelf: Shelf): ReadonlyMap<string, Mark> {
    return this.#present(shelf).latestFirst;
  }

  /** Whether the book was put on it. */
  has(shelf: Shelf, book: string): boolean {
    return this.#present(shelf).get(book) !== undefined;
  }

  /** The last added first, or for a query the newest book first. */
  books(shelf: Shelf, limit = Infinity): Book[] {
    const library = this.#parts.library();
    if (!shelf.query) {
      return [...this.shelved(shelf).keys()]
        .slice(0, limit)
        .flatMap((id) => library.book(id) ?? []);
    }
    const { hits } = hitsOf(shelf.query, library, this.sets, Math.min(limit, library.size));
    return hits.flatMap(({ book }) => book ?? []);
  }

  count(shelf: Shelf): number {
    if (!shelf.query) return this.#present(shelf).size;
    return hitsOf(shelf.query, this.#parts.library(), this.sets, 0).total;
  }

  /** Why its query no longer works, if so. */
  failureOf({ query }: Shelf): string | undefined {
    return query && hitsOf(query, this.#parts.library(), this.sets, 0).failure;
  }

  async create(settings: ShelfSettings): Promise<Shelf> {
    this.checkRoom({ shelves: 1 });
    const shelf = { ...settings, id: randomLetters(10), reader: this.#parts.viewer.id };
    this.#check(shelf);
    await this.#store.shelves.collection.set(shelf.id, shelf);
    return shelf;
  }

  change(id: string, settings: Partial<ShelfSettings>): Promise<Shelf> {
    return this.#changing(id, (transaction, old) => {
      const shelf = { ...old, ...settings };
      if (!old.query && shelf.query && this.#store.shelved.stored(id).size > 0) {
        throw new FieldError({ query: 'can’t be given to a shelf that has books on it' }, 409);
      }
      this.#check(shelf);
      transaction.set(this.#store.shelves.collection, id, shelf);
      return shelf;
    });
  }

  delete(id: string): Promise<void> {
    const { shelves, shelved } = this.#store;
    return this.#changing(id, (transaction) => {
      transaction.set(shelves.collection, id, undefined);
      for (const book of shelved.stored(id).keys()) shelved.set(transaction, id, book, undefined);
    });
  }

  /** Throws unless books can be put on this shelf and taken off. */
  checkHandMade(id: string): void {
    handMade(this.#own(this.find(id)));
  }

  /** Throws unless the reader's limits have room for so many more. */
  checkRoom({ shelves = 0, books = 0 }): void {
    const own = [...this.#store.shelves.records.values()].filter((shelf) => this.isOwn(shelf));
    if (shelves > 0 && own.length + shelves > MOST_SHELVES) {
      throw new RequestError(409, 'A reader may have 1,000 shelves. Delete one first.');
    }
    const shelved = own.reduce((sum, { id }) => sum + this.#store.shelved.stored(id).size, 0);
    if (books > 0 && shelved + books > MOST_SHELVED_BOOKS) {
      throw new RequestError(
        409,
        'A reader’s shelves may hold 100,000 books. Take some off first.',
      );
    }
  }

  /** A book that is on the shelf already stays where it is. */
  add(id: string, book: Pick<Book, 'id'>): Promise<void> {
    return this.addMany(id, [book.id]);
  }

  /** The last of them comes out on top. */
  addMany(id: string, books: readonly string[], imported?: true): Promise<void> {
    return this.#changing(id, (transaction, shelf) => {
      const present = this.#present(handMade(shelf));
      const added = books.filter((book) => !present.get(book));
      this.checkRoom({ books: added.length });
      // KOReader's sync never sees a book below the one that was first at its last visit.
      const first = Math.max(this.#parts.clock.now(), present.latestAt + 1);
      for (const [turn, book] of added.entries()) {
        this.#store.shelved.set(transaction, id, book, { at: first + turn, imported });
      }
    });
  }

  remove(id: string, book: Pick<Book, 'id'>): Promise<void> {
    return this.#changing(id, (transaction, shelf) => {
      for (const stored of this.#present(handMade(shelf)).storedIdsOf(book.id)) {
        this.#store.shelved.set(transaction, id, stored, undefined);
      }
    });
  }

  #present({ id }: Shelf): PresentRecords<Mark> {
    return this.#store.shelved.in(this.#parts.library(), id);
  }

  #own(shelf: Shelf | undefined): Shelf {
    if (shelf && this.isOwn(shelf)) return shelf;
    throw shelf && this.#shows(shelf)
      ? new RequestError(403, 'Only the reader who shares this shelf can change it.')
      : new RequestError(404, 'There is no such shelf.');
  }

  #changing<T>(id: string, work: (transaction: Transaction, shelf: Shelf) => T): Promise<T> {
    const { collection } = this.#store.shelves;
    return transact(collection.store, async (transaction) =>
      work(transaction, this.#own(await transaction.get(collection, id))),
    );
  }

  #shows(shelf: Shelf): boolean {
    const { readers, viewer } = this.#parts;
    const isReader = readers.has(shelf.reader) && readers.has(viewer.id);
    return this.isOwn(shelf) || (shelf.shared && isReader);
  }

  #check(shelf: Shelf): void {
    const others = this.all.filter(({ id }) => id !== shelf.id);
    const name = nameKey(shelf.name);
    if (others.some((other) => this.isOwn(other) && nameKey(other.name) === name)) {
      throw new FieldError({ name: 'is that of another of your shelves' }, 409);
    }
    const { library, slugs } = this.#parts;
    const flaw = savedQueryFlaw(shelf, library(), slugs(), this.#setsWith([...others, shelf]));
    if (flaw) throw new FieldError({ query: `can’t be used. ${flaw}` });
  }

  #setsWith(shelves: readonly Shelf[]): BookSets {
    const setOf = (shelf: Shelf): BookSet => {
      const { id, name, query } = shelf;
      return query ? { id, name, query } : { id, name, books: () => this.shelved(shelf).keys() };
    };
    return (field) => (field === 'status' ? this.#parts.statuses.sets() : shelves.map(setOf));
  }
}

function handMade(shelf: Shelf): Shelf {
  if (!shelf.query) return shelf;
  throw new RequestError(409, 'This shelf follows a query, so books can’t be put on or taken off.');
}
