import type { Book, Library } from '../aggregate/library/library.js';
import type { Clock } from '../base/clock.js';
import type { BookSet } from '../search/book-sets.js';
import { transact } from '../store/transaction.js';
import type { Origin } from '../users/progress/known-documents.js';
import { keyOf, type Viewer } from '../users/viewer.js';
import type { ListedRows, ReadingList } from '../wanted/reading-list.js';
import type { OpenedBook, OpenedBooks } from './opened-books.js';
import type { PresentRecords } from './present-records.js';
import type { DatedStatus, Status } from './shelf.js';
import type { ShelfStore } from './shelf-store.js';

export interface BookStatus extends DatedStatus {
  /** Absent for a book that nothing was ever said of. */
  readonly by?: 'hand' | 'list' | 'place';
}

export interface StatusesParts {
  readonly viewer: Viewer;
  readonly shelfStore: ShelfStore;
  readonly readingList: ReadingList;
  readonly clock: Clock;
  library(): Library;
}

type ByBook = ReadonlyMap<string, DatedStatus>;

/** A book counts as read from here on. The rest is the index and the advertisements. */
export const FINISHED = 0.99;
/** In milliseconds: enough to be later, and less than any clock's next reading. */
const MOMENT = 2 ** -10;
const UNSET: BookStatus = { status: 'none', at: 0 };

/** One reader's status of each book in their library. */
export class Statuses {
  readonly #parts: StatusesParts;
  readonly #key: string;
  readonly #opened: OpenedBooks;
  readonly #listed = new WeakMap<ListedRows, ByBook>();
  readonly #with = new Map<Status, { inputs: ByBook[]; books: Map<string, BookStatus> }>();
  #placed?: { library: WeakRef<Library>; of: readonly OpenedBook[]; statuses: ByBook };

  constructor(parts: StatusesParts) {
    this.#parts = parts;
    this.#key = keyOf(parts.viewer);
    this.#opened = parts.shelfStore.openedBy(parts.viewer);
  }

  /** Whether nothing was ever said of any book. */
  get isEmpty(): boolean {
    return this.#byHand().size + this.#byList().size + this.#byPlace().size === 0;
  }

  /** Their places in the files that they had from us, the last read first. */
  get opened(): readonly OpenedBook[] {
    return this.#opened.all;
  }

  /** The latest word on a book, by its present id. A list never overrules the reader's own. */
  of(book: string): BookStatus {
    const hand = this.#byHand().get(book);
    const stated = hand ?? this.#byList().get(book);
    const place = this.#byPlace().get(book);
    if (place && !(stated && stated.at > place.at)) return { ...place, by: 'place' };
    return stated ? { ...stated, by: hand ? 'hand' : 'list' } : UNSET;
  }

  /** Of a book outside the library, by its key. All that can be said of it by hand is `none`. */
  ofFind(key: string, place: OpenedBook): DatedStatus {
    const hand = this.#parts.shelfStore.statuses.stored(this.#key).get(key);
    return hand && hand.at >= place.at ? hand : statusAt(place);
  }

  /** By the books' ids, the latest first. `none` has only those that were given it by hand. */
  with(status: Status): ReadonlyMap<string, BookStatus> {
    const inputs = [this.#byHand().latestFirst, this.#byPlace(), this.#byList()];
    const known = this.#with.get(status);
    if (known?.inputs.every((input, at) => input === inputs[at])) return known.books;
    const found = inputs
      .flatMap((input) => [...input].flatMap(([id, said]) => (said.status === status ? id : [])))
      .map((id) => [id, this.of(id)] as const)
      .filter(([, latest]) => latest.status === status);
    const books = new Map(found.sort(([, a], [, b]) => b.at - a.at));
    this.#with.set(status, { inputs, books });
    return books;
  }

  set(book: Pick<Book, 'id'>, status: Status): Promise<void> {
    const at = Math.max(this.#parts.clock.now(), this.#byHand().latestAt + MOMENT);
    return this.setMany(new Map([[book.id, { status, at }]]));
  }

  /** Each wins over what the reader saw, even if another replica's clock is ahead. */
  setMany(byBook: ReadonlyMap<string, DatedStatus>): Promise<void> {
    const { statuses, shelves } = this.#parts.shelfStore;
    return transact(shelves.collection.store, (transaction) => {
      for (const [book, said] of byBook) {
        for (const id of this.#byHand().storedIdsOf(book)) {
          statuses.set(transaction, this.#key, id, undefined);
        }
        const at = Math.max(said.at, this.of(book).at + MOMENT);
        statuses.set(transaction, this.#key, book, { ...said, at });
      }
    });
  }

  /** What `status:` names in a query. */
  sets(): BookSet[] {
    const statuses = ['want', 'reading', 'read'] as const;
    return statuses.map((name) => ({ name, books: () => this.with(name).keys() }));
  }

  #byHand(): PresentRecords<DatedStatus> {
    return this.#parts.shelfStore.statuses.in(this.#parts.library(), this.#key);
  }

  #byList(): ByBook {
    const listed = this.#parts.readingList.listed();
    const statuses = this.#listed.get(listed) ?? statusesByList(listed);
    this.#listed.set(listed, statuses);
    return statuses;
  }

  #byPlace(): ByBook {
    const [library, opened] = [this.#parts.library(), this.#opened.all];
    if (this.#placed?.of !== opened || this.#placed.library.deref() !== library) {
      const statuses = statusesByPlace(opened, library);
      this.#placed = { library: new WeakRef(library), of: opened, statuses };
    }
    return this.#placed.statuses;
  }
}

function statusAt({ percentage, at }: OpenedBook): DatedStatus {
  return { status: percentage < FINISHED ? 'reading' : 'read', at };
}

/** The likeliest of a document's origins that this library has. */
export function bookAt(origins: readonly Origin[], library: Library): Book | undefined {
  return origins
    .map((origin) => ('id' in origin ? library.book(origin.id) : library.match(origin.entry)))
    .find(Boolean);
}

function statusesByList({ rows, importedAt: at }: ListedRows): ByBook {
  const statuses = new Map<string, DatedStatus>();
  for (const { book, shelf, typedAt } of rows) {
    if (!book || shelf === 'other' || statuses.has(book.id)) continue;
    statuses.set(book.id, { status: shelf === 'to-read' ? 'want' : shelf, at: typedAt ?? at });
  }
  return statuses;
}

/** A book read under several ids is as far along as its latest place says. */
function statusesByPlace(opened: readonly OpenedBook[], library: Library): ByBook {
  const statuses = new Map<string, DatedStatus>();
  for (const place of opened) {
    const book = bookAt(place.origins, library);
    if (book && !statuses.has(book.id)) statuses.set(book.id, statusAt(place));
  }
  return statuses;
}
