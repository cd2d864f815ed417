import type { Library } from '../aggregate/library/library.js';
import { Collection } from '../store/collection.js';
import { LiveMap } from '../store/live-map.js';
import type { Store } from '../store/store.js';
import type { Transaction } from '../store/transaction.js';
import { type Dated, PresentRecords } from './present-records.js';

interface Group<T extends Dated> {
  /** By the id that the book had when the record was written. */
  readonly records: Map<string, T>;
  /** The ids that have changed, in turn, so that one more book costs a long shelf nothing. */
  readonly changes: string[];
  readonly views: WeakMap<Library, { readonly present: PresentRecords<T>; changesSeen: number }>;
}

const MOST_CHANGES_KEPT = 10_000;

/**
 * A record for each book of a group, such as a shelf, under the key `GROUP:BOOK` below a prefix. A
 * merge rewrites none of them: a stored id leads to the book that has taken it in.
 */
export class BookRecords<T extends Dated> {
  readonly #live: LiveMap<T>;
  readonly #none = new PresentRecords<T>();
  readonly #groups = new Map<string, Group<T>>();

  constructor(store: Store, prefix: string, onChange: (groups: string[]) => unknown) {
    this.#live = new LiveMap(new Collection<T>(store, prefix), (ids) =>
      onChange([...new Set(ids.map((id) => this.#takeIn(id)))]),
    );
  }

  async load(): Promise<void> {
    await this.#live.load();
  }

  get groups(): string[] {
    return [...this.#groups.keys()];
  }

  /** By their stored ids, whether or not any library has the books. */
  stored(group: string): ReadonlyMap<string, T> {
    return this.#groups.get(group)?.records ?? new Map();
  }

  /** Those of this library's books, by their present ids. */
  in(library: Library, name: string): PresentRecords<T> {
    const group = this.#groups.get(name);
    if (!group) return this.#none;
    const known = group.views.get(library);
    if (known?.changesSeen === group.changes.length) return known.present;
    const present = known?.present ?? new PresentRecords<T>();
    const changed = known ? group.changes.slice(known.changesSeen) : group.records.keys();
    present.takeIn(changed, group.records, library);
    group.views.set(library, { present, changesSeen: group.changes.length });
    return present;
  }

  /** Undefined deletes the record. */
  set(transaction: Transaction, group: string, book: string, record: T | undefined): void {
    transaction.set(this.#live.collection, `${group}:${book}`, record);
  }

  /** Returns the name of the record's group. */
  #takeIn(id: string): string {
    const [name = '', book = ''] = id.split(':');
    const known = this.#groups.get(name);
    const group: Group<T> =
      known && known.changes.length < MOST_CHANGES_KEPT
        ? known
        : { records: known?.records ?? new Map(), changes: [], views: new WeakMap() };
    const record = this.#live.records.get(id);
    if (record) group.records.set(book, record);
    else group.records.delete(book);
    group.changes.push(book);
    if (group.records.size > 0) this.#groups.set(name, group);
    else this.#groups.delete(name);
    return name;
  }
}
