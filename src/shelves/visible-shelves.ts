import type { Book, Library } from '../aggregate/library/library.js';
import type { Clock } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import type { BookSet, BookSets } from '../search/book-sets.js';
import { keyOf, type Viewer } from '../users/viewer.js';
import type { PresentRecords } from './present-records.js';
import { type NamesFor, withNames } from './query-names.js';
import { hitsOf } from './saved-query.js';
import type { Mark, Shelf } from './shelf.js';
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
  /** For the names of sources, authors, series and subjects that have been renamed. */
  readonly presentNames: NamesFor;
}

const byName = (a: Shelf, b: Shelf): number => a.name.localeCompare(b.name, 'en');

/** One reader's shelves, and those shared with them. They hold only books that the reader may see. */
export class VisibleShelves {
  protected readonly parts: ShelvesParts;
  protected readonly store: ShelfStore;
  readonly #key: string;

  constructor(parts: ShelvesParts) {
    this.parts = parts;
    this.store = parts.shelfStore;
    this.#key = keyOf(parts.viewer);
  }

  /** Changes with their shelves, statuses and places. */
  get revision(): number {
    return this.store.revisionOf(this.#key);
  }

  /** Their own by name, then the shared ones. */
  get all(): Shelf[] {
    const shown = [...this.store.shelves.records.values()].filter((shelf) => this.shows(shelf));
    return shown.sort((a, b) => Number(this.isOwn(b)) - Number(this.isOwn(a)) || byName(a, b));
  }

  get own(): Shelf[] {
    return this.all.filter((shelf) => this.isOwn(shelf));
  }

  /** What `status:` and `shelf:` name in a query. */
  readonly sets: BookSets = (field) => this.setsWith(this.all)(field);

  /** Whether there is another reader to share a shelf with. */
  get canShare(): boolean {
    return this.parts.readers.size > 1;
  }

  isOwn({ reader }: Shelf): boolean {
    return reader === this.parts.viewer.id;
  }

  /** The name of the reader who shares it. Undefined for their own. */
  sharedBy(shelf: Shelf): string | undefined {
    return this.isOwn(shelf) ? undefined : this.parts.readers.get(shelf.reader);
  }

  find(id: string): Shelf | undefined {
    const shelf = this.store.shelves.records.get(id);
    return shelf && this.shows(shelf) ? shelf : undefined;
  }

  /** Another reader's private shelf answers as one that doesn't exist. */
  get(id: string): Shelf {
    const shelf = this.find(id);
    if (!shelf) throw new RequestError(404, 'There is no such shelf.');
    return shelf;
  }

  /** When each book was put on a shelf without a query, by the book's id, the last first. */
  shelved(shelf: Shelf): ReadonlyMap<string, Mark> {
    return this.present(shelf).latestFirst;
  }

  /** Whether the book was put on it. */
  has(shelf: Shelf, book: string): boolean {
    return this.present(shelf).get(book) !== undefined;
  }

  /** Its query, in today's names. The stored one stays, since a rename can be undone. */
  queryOf({ query }: Shelf): string | undefined {
    return query && withNames(query, this.parts.presentNames);
  }

  /** The last added first, or for a query the newest book first. */
  books(shelf: Shelf, limit = Infinity): Book[] {
    const library = this.parts.library();
    const query = this.queryOf(shelf);
    if (!query) {
      return [...this.shelved(shelf).keys()]
        .slice(0, limit)
        .flatMap((id) => library.book(id) ?? []);
    }
    const { hits } = hitsOf(query, library, this.sets, Math.min(limit, library.size));
    return hits.flatMap(({ book }) => book ?? []);
  }

  count(shelf: Shelf): number {
    const query = this.queryOf(shelf);
    if (!query) return this.present(shelf).size;
    return hitsOf(query, this.parts.library(), this.sets, 0).total;
  }

  /** Why its query no longer works, if so. */
  failureOf(shelf: Shelf): string | undefined {
    const query = this.queryOf(shelf);
    return query && hitsOf(query, this.parts.library(), this.sets, 0).failure;
  }

  protected present({ id }: Shelf): PresentRecords<Mark> {
    return this.store.shelved.in(this.parts.library(), id);
  }

  protected shows(shelf: Shelf): boolean {
    const { readers, viewer } = this.parts;
    const isReader = readers.has(shelf.reader) && readers.has(viewer.id);
    return this.isOwn(shelf) || (shelf.shared && isReader);
  }

  protected setsWith(shelves: readonly Shelf[]): BookSets {
    const setOf = (shelf: Shelf): BookSet => {
      const { id, name } = shelf;
      const query = this.queryOf(shelf);
      return query ? { id, name, query } : { id, name, books: () => this.shelved(shelf).keys() };
    };
    return (field) => (field === 'status' ? this.parts.statuses.sets() : shelves.map(setOf));
  }
}
