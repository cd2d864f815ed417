import pLimit from 'p-limit';
import type { Book } from '../aggregate/library/library.js';
import { FieldError } from '../base/field-error.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import { nameKey } from '../search/match/named-sets.js';
import { type Transaction, transact } from '../store/transaction.js';
import { type NamesFor, withNames } from './query-names.js';
import { savedQueryFlaw } from './saved-query.js';
import { MOST_SHELVED_BOOKS, MOST_SHELVES, type Shelf, type ShelfSettings } from './shelf.js';
import { VisibleShelves } from './visible-shelves.js';

/** The shelves that a reader sees, and the changes that they can make to their own. */
export class Shelves extends VisibleShelves {
  /** Or a double tap would pass the check of the name twice. */
  readonly #inTurn = pLimit(1);

  create(settings: ShelfSettings): Promise<Shelf> {
    return this.#inTurn(async () => {
      this.checkRoom({ shelves: 1 });
      const shelf = { ...settings, id: randomLetters(10), reader: this.parts.viewer.id };
      this.#check(shelf);
      await this.store.shelves.collection.set(shelf.id, shelf);
      return shelf;
    });
  }

  change(id: string, settings: Partial<ShelfSettings>): Promise<Shelf> {
    return this.#changing(id, (transaction, old) => {
      const shelf = { ...old, ...settings };
      if (!old.query && shelf.query && this.store.shelved.stored(id).size > 0) {
        throw new FieldError({ query: 'can’t be given to a shelf that has books on it' }, 409);
      }
      const following = this.#following(old, shelf);
      this.#check(shelf, following);
      for (const changed of [...following, shelf]) {
        transaction.set(this.store.shelves.collection, changed.id, changed);
      }
      return shelf;
    });
  }

  delete(id: string): Promise<void> {
    const { shelves, shelved } = this.store;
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
    const own = [...this.store.shelves.records.values()].filter((shelf) => this.isOwn(shelf));
    if (shelves > 0 && own.length + shelves > MOST_SHELVES) {
      throw new RequestError(409, 'A reader may have 1,000 shelves. Delete one first.');
    }
    const shelved = own.reduce((sum, { id }) => sum + this.store.shelved.stored(id).size, 0);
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
      const present = this.present(handMade(shelf));
      const added = books.filter((book) => !present.get(book));
      this.checkRoom({ books: added.length });
      // KOReader's sync never sees a book below the one that was first at its last visit.
      const first = Math.max(this.parts.clock.now(), present.latestAt + 1);
      for (const [turn, book] of added.entries()) {
        this.store.shelved.set(transaction, id, book, { at: first + turn, imported });
      }
    });
  }

  remove(id: string, book: Pick<Book, 'id'>): Promise<void> {
    return this.#changing(id, (transaction, shelf) => {
      for (const stored of this.present(handMade(shelf)).storedIdsOf(book.id)) {
        this.store.shelved.set(transaction, id, stored, undefined);
      }
    });
  }

  #own(shelf: Shelf | undefined): Shelf {
    if (shelf && this.isOwn(shelf)) return shelf;
    throw shelf && this.shows(shelf)
      ? new RequestError(403, 'Only the reader who shares this shelf can change it.')
      : new RequestError(404, 'There is no such shelf.');
  }

  #changing<T>(id: string, work: (transaction: Transaction, shelf: Shelf) => T): Promise<T> {
    const { collection } = this.store.shelves;
    return transact(collection.store, async (transaction) =>
      work(transaction, this.#own(await transaction.get(collection, id))),
    );
  }

  /** The reader's shelves whose queries name a renamed one, with its new name in them. */
  #following(old: Shelf, { name }: Shelf): Shelf[] {
    if (nameKey(name) === nameKey(old.name)) return [];
    const renamed: NamesFor = (field, typed) =>
      field === 'shelf' && nameKey(typed) === nameKey(old.name) ? [name] : undefined;
    return this.own.flatMap((shelf) => {
      const query = shelf.query && withNames(shelf.query, renamed);
      return query === shelf.query ? [] : { ...shelf, query };
    });
  }

  #check(shelf: Shelf, alsoChanged: readonly Shelf[] = []): void {
    const others = this.all
      .filter(({ id }) => id !== shelf.id)
      .map((other) => alsoChanged.find(({ id }) => id === other.id) ?? other);
    const name = nameKey(shelf.name);
    if (others.some((other) => this.isOwn(other) && nameKey(other.name) === name)) {
      throw new FieldError({ name: 'is taken by another of your shelves' }, 409);
    }
    const { library, slugs } = this.parts;
    const flaw = savedQueryFlaw(
      { ...shelf, query: this.queryOf(shelf) },
      library(),
      slugs(),
      this.setsWith([...others, shelf]),
    );
    if (flaw) throw new FieldError({ query: `can’t be used. ${flaw}` });
  }
}

function handMade(shelf: Shelf): Shelf {
  if (!shelf.query) return shelf;
  throw new RequestError(409, 'This shelf follows a query, so books can’t be put on or taken off.');
}
