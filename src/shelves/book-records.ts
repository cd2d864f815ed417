import type { Library } from '../aggregate/library/library.js';
import { Collection } from '../store/collection.js';
import { LiveMap } from '../store/live-map.js';
import type { Store } from '../store/store.js';
import type { Transaction } from '../store/transaction.js';

interface Dated {
  readonly at: number;
}

interface Group<T> {
  /** By the id that the book had when the record was written. */
  readonly records: Map<string, T>;
  readonly resolved: WeakMap<Library, ReadonlyMap<string, T>>;
}

const NONE: ReadonlyMap<string, never> = new Map<string, never>();

/**
 * A record for each book of a group, such as a shelf, under the key `PREFIX` `GROUP:BOOK`. A merge
 * rewrites none of them: a stored id leads to the book that has taken it in.
 */
export class BookRecords<T extends Dated> {
  readonly #live: LiveMap<T>;
  readonly #groups = new Map<string, Group<T>>();

  constructor(store: Store, prefix: string, onChange: (groups: string[]) => unknown) {
    this.#live = new LiveMap(new Collection<T>(store, prefix), (ids) => onChange(this.#sort(ids)));
  }

  async load(): Promise<void> {
    await this.#live.load();
  }

  get groups(): Iterable<string> {
    return this.#groups.keys();
  }

  /** By their stored ids, whether or not any library has the books. */
  stored(group: string): ReadonlyMap<string, T> {
    return this.#groups.get(group)?.records ?? NONE;
  }

  /** Of this library's books, by their present ids, the latest first. */
  in(library: Library, group: string): ReadonlyMap<string, T> {
    const known = this.#groups.get(group);
    if (!known) return NONE;
    const resolved = known.resolved.get(library) ?? resolve(known.records, library);
    known.resolved.set(library, resolved);
    return resolved;
  }

  /** The stored ids that lead to this book. */
  idsOf(book: string, library: Library, group: string): string[] {
    return [...this.stored(group).keys()].filter((id) => presentId(id, library) === book);
  }

  /** Undefined deletes the record. */
  set(transaction: Transaction, group: string, book: string, record: T | undefined): void {
    transaction.set(this.#live.collection, `${group}:${book}`, record);
  }

  /** Returns the groups that changed. */
  #sort(ids: readonly string[]): string[] {
    const changed = new Map<string, Map<string, T>>();
    for (const id of ids) {
      const [group = '', book = ''] = id.split(':');
      const records = changed.get(group) ?? this.#groups.get(group)?.records ?? new Map();
      changed.set(group, records);
      const record = this.#live.records.get(id);
      if (record) records.set(book, record);
      else records.delete(book);
    }
    for (const [group, records] of changed) {
      if (records.size > 0) this.#groups.set(group, { records, resolved: new WeakMap() });
      else this.#groups.delete(group);
    }
    return [...changed.keys()];
  }
}

/** Of two books that have become one, the later record counts. */
function resolve<T extends Dated>(
  records: ReadonlyMap<string, T>,
  library: Library,
): Map<string, T> {
  const resolved = new Map<string, T>();
  // The ids break ties, so that all replicas agree.
  const latestFirst = [...records].sort(([a, x], [b, y]) => y.at - x.at || (a < b ? -1 : 1));
  for (const [stored, record] of latestFirst) {
    const id = presentId(stored, library);
    if (id && !resolved.has(id)) resolved.set(id, record);
  }
  return resolved;
}

function presentId(stored: string, library: Library): string | undefined {
  return library.book(stored)?.id;
}
