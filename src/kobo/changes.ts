import { isDeepStrictEqual } from 'node:util';
import type { Book, Library } from '../aggregate/library/library.js';
import { TimeSlice } from '../base/slicing/time-slice.js';
import { type Copy, copiesOf } from '../catalog/files/copies.js';
import type { Collection } from '../store/collection.js';
import type { Transaction } from '../store/transaction.js';
import { describeBook } from './describe-book.js';
import type { Kobo } from './kobo.js';
import { isToldOf, type Standing, standings, stateOf } from './progress/tell-state.js';
import { entitlement, removal, tag } from './protocol/entitlement.js';
import { isSameBookmark } from './protocol/reading-state.js';
import type { HeldBook, ServedFile, Told } from './records.js';
import { chosenAt, type Held, Selection } from './selection.js';

export interface Change {
  /** Absent if only our records change. */
  readonly item?: object;
  /** Notes that it went out in this answer. */
  record(transaction: Transaction, page: number): void;
}

export type PrepareFile = (id: string, book: Book) => Promise<ServedFile | undefined>;

interface Listed {
  /** The one that the Kobo knows, or is to know. */
  readonly id: string;
  readonly book: Book;
  readonly copies: readonly Copy[];
}

const BOOKS_PER_QUERY = 100;

/** The difference between what a Kobo has and what it should have, made as it is read. */
export class Changes {
  readonly #kobo: Kobo;
  readonly #held: Held;
  readonly #prepare: PrepareFile;
  readonly #library: Library;
  readonly #selection: Selection;
  readonly #standingOf: (book: string) => Standing;
  /** The ids that the Kobo has after the changes so far. */
  readonly #onDevice = new Set<string>();

  constructor(kobo: Kobo, held: Held, prepare: PrepareFile) {
    this.#kobo = kobo;
    this.#held = held;
    this.#prepare = prepare;
    this.#library = kobo.catalog.library();
    this.#selection = new Selection(kobo, held);
    this.#standingOf = standings(kobo.catalog);
  }

  /** Collections come last, as a Kobo drops the items whose books it doesn't have yet. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Change, undefined> {
    const settled = new Set<string | undefined>();
    for (const [id, held] of this.#held.books) {
      const book = this.#library.idOf(id);
      if (!this.#selection.keeps(id, held)) yield this.#removal(id, held);
      else if (held.declined === undefined) this.#onDevice.add(id);
      else if (book && chosenAt(this.#kobo, book) > held.declined) {
        if (book !== id) yield this.#removal(id, held);
        continue;
      }
      settled.add(book);
    }
    const kept = [...this.#onDevice];
    const missing = [...this.#selection.books].filter((book) => !settled.has(book));
    for await (const listed of this.#listed(missing)) yield* this.#addition(listed);
    for await (const listed of this.#listed(kept)) yield* this.#updates(listed);
    yield* this.#tags();
  }

  async *#listed(ids: readonly string[]): AsyncIterable<Listed> {
    const slice = new TimeSlice();
    for (let from = 0; from < ids.length; from += BOOKS_PER_QUERY) {
      const batch = ids.slice(from, from + BOOKS_PER_QUERY);
      const books = batch.map((id) => this.#library.book(id));
      const copies = await copiesOf(this.#kobo.catalog, books);
      for (const [at, id] of batch.entries()) {
        const book = books[at];
        if (book) yield { id, book, copies: copies[at] ?? [] };
      }
      if (slice.spent) await slice.pause();
    }
  }

  #removal(id: string, held: HeldBook): Change {
    const { records, catalog } = this.#kobo;
    const isThere = held.declined === undefined;
    return {
      item: isThere ? { ChangedEntitlement: removal(id, catalog.clock.now()) } : undefined,
      record: (transaction, page) => {
        transaction.set(records.books, id, { page, before: held });
        transaction.set(records.states, id, { page, before: this.#held.states.get(id) });
        transaction.set(records.files, id, undefined);
        transaction.set(records.reports, id, undefined);
      },
    };
  }

  async *#addition(listed: Listed): AsyncIterable<Change> {
    const { id, book } = listed;
    const { records, catalog } = this.#kobo;
    const description = describeBook(this.#kobo, id, listed);
    if (!description) return;
    const state = await stateOf(this.#kobo, id, book, this.#standingOf(book.id), this.#prepare);
    this.#onDevice.add(id);
    const NewEntitlement = {
      BookEntitlement: entitlement(id, catalog.clock.now()),
      BookMetadata: description.metadata,
      ReadingState: state.message,
    };
    yield {
      item: { NewEntitlement },
      record: (transaction, page) => {
        const before = this.#held.books.get(id);
        transaction.set(records.books, id, { value: description.held, page, before });
        const isUnread = state.held.status === 'ReadyToRead';
        if (before || !isUnread) transaction.set(records.states, id, { value: state.held, page });
      },
    };
  }

  /** Never the entitlement again: that can cost the file, and the highlights in it. */
  async *#updates(listed: Listed): AsyncIterable<Change> {
    const { id, book } = listed;
    const { records, catalog } = this.#kobo;
    const known = this.#held.books.get(id);
    const description = describeBook(this.#kobo, id, listed, known);
    if (description && !isDeepStrictEqual(description.held, known)) {
      const ChangedProductMetadata = {
        BookEntitlement: entitlement(id, catalog.clock.now()),
        BookMetadata: description.metadata,
      };
      const item =
        description.held.details === known?.details ? undefined : { ChangedProductMetadata };
      yield change(item, records.books, id, description.held, known);
    }

    const [standing, told] = [this.#standingOf(book.id), this.#held.states.get(id)];
    const isTold = isToldOf(standing, told);
    if (isTold && (!standing.place || told?.bookmark?.Location)) return;
    const { held, message } = await stateOf(this.#kobo, id, book, standing, this.#prepare);
    if (isTold && isSameBookmark(held.bookmark, told?.bookmark)) return;
    yield change(
      { ChangedReadingState: { ReadingState: message } },
      records.states,
      id,
      held,
      told,
    );
  }

  *#tags(): Iterable<Change> {
    const { records, catalog } = this.#kobo;
    const now = catalog.clock.now();
    for (const [id, known] of this.#held.tags) {
      if (this.#selection.shelves.has(id)) continue;
      yield change(
        { DeletedTag: tag(id, known.name, [], now) },
        records.tags,
        id,
        undefined,
        known,
      );
    }
    const knownAs = new Map([...this.#onDevice].map((id) => [this.#library.idOf(id), id]));
    for (const [id, { shelf, books, isBroken }] of this.#selection.shelves) {
      const known = this.#held.tags.get(id);
      const outOfSight = (known?.books ?? []).filter(
        (book) => this.#onDevice.has(book) && (isBroken || !this.#library.idOf(book)),
      );
      const items = [...books.flatMap((book) => knownAs.get(book) ?? []), ...outOfSight].sort();
      const value = { name: shelf.name, books: items };
      if (isDeepStrictEqual(value, known)) continue;
      const item = { [known ? 'ChangedTag' : 'NewTag']: tag(id, shelf.name, items, now) };
      yield change(item, records.tags, id, value, known);
    }
  }
}

function change<T>(
  item: object | undefined,
  records: Collection<Told<T>>,
  id: string,
  value: T | undefined,
  before: T | undefined,
): Change {
  return {
    item,
    record: (transaction, page) => transaction.set(records, id, { value, page, before }),
  };
}
