import type { Book, Library } from '../aggregate/library/library.js';
import type { Clock } from '../base/clock.js';
import type { BookSet } from '../search/book-sets.js';
import { transact } from '../store/transaction.js';
import type { Origin } from '../users/progress/known-documents.js';
import { keyOf, type Viewer } from '../users/viewer.js';
import type { ListedRows, ReadingList } from '../wanted/reading-list.js';
import type { OpenedBook, OpenedBooks } from './opened-books.js';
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

  /** By the books' ids, the latest first. */
  with(status: Status): Map<string, BookStatus> {
    const candidates = [this.#byHand(), this.#byPlace(), this.#byList()].flatMap((statuses) =>
      [...statuses].flatMap(([id, said]) => (said.status === status ? id : [])),
    );
    const found = candidates
      .map((id) => [id, this.of(id)] as const)
      .filter(([, latest]) => latest.status === status);
    return new Map(found.sort(([, a], [, b]) => b.at - a.at));
  }

  /** The ids of those that were given this status by hand and still have it, the latest first. */
  markedAs(status: Status): string[] {
    const marked = [...this.#byHand()].filter(([, said]) => said.status === status);
    return marked.map(([id]) => id).filter((id) => this.of(id).status === status);
  }

  async set(book: Pick<Book, 'id'>, status: Status): Promise<void> {
    const { shelfStore, clock } = this.#parts;
    // It must win over what the reader saw, even if another replica's clock is ahead.
    const at = Math.max(clock.now(), this.of(book.id).at + MOMENT);
    await transact(shelfStore.shelves.collection.store, (transaction) =>
      shelfStore.statuses.set(transaction, this.#key, book.id, { status, at }),
    );
  }

  /** What `status:` names in a query. */
  sets(): BookSet[] {
    const statuses = ['want', 'reading', 'read'] as const;
    return statuses.map((name) => ({ name, books: () => this.with(name).keys() }));
  }

  #byHand(): ByBook {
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

export function statusAt({ percentage, at }: Pick<OpenedBook, 'percentage' | 'at'>): DatedStatus {
  return { status: percentage < FINISHED ? 'reading' : 'read', at };
}

function statusesByList({ rows, importedAt: at }: ListedRows): ByBook {
  const statuses = new Map<string, DatedStatus>();
  for (const { book, shelf } of rows) {
    if (!book || shelf === 'other' || statuses.has(book.id)) continue;
    statuses.set(book.id, { status: shelf === 'read' ? 'read' : 'want', at });
  }
  return statuses;
}

/** A book read under several ids is as far along as its latest place says. */
function statusesByPlace(opened: readonly OpenedBook[], library: Library): ByBook {
  const bookOf = (origin: Origin): Book | undefined =>
    'id' in origin ? library.book(origin.id) : library.match(origin.entry);
  const statuses = new Map<string, DatedStatus>();
  for (const place of opened) {
    const book = place.origins.map(bookOf).find(Boolean);
    if (book && !statuses.has(book.id)) statuses.set(book.id, statusAt(place));
  }
  return statuses;
}
