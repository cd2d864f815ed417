import type { Store } from './store.js';
import { type Layout, Transaction, transact } from './transaction.js';

/** Turns a value into a record's text and back. */
export type Codec<T> = Omit<Layout<T>, 'prefix'>;

/** The ids are undefined when any record may have changed, as after an outage. */
export type ChangeListener = (ids: readonly string[] | undefined) => unknown;

export const TEXT: Codec<string> = { parse: String, stringify: String };

const BATCH = 500;

/** Records of one type below a key prefix: the home of all that people change. */
export class Collection<T> implements Layout<T> {
  readonly parse: Codec<T>['parse'];
  readonly stringify: Codec<T>['stringify'];

  constructor(
    readonly store: Store,
    readonly prefix: string,
    codec: Codec<T> = JSON,
  ) {
    this.parse = codec.parse;
    this.stringify = codec.stringify;
  }

  get(id: string): Promise<T | undefined> {
    return new Transaction(this.store).get(this, id);
  }

  getMany(ids: readonly string[]): Promise<(T | undefined)[]> {
    return new Transaction(this.store).getMany(this, ids);
  }

  /** The records whose ids begin with `start`, in the order of their ids. */
  async *list(start = ''): AsyncGenerator<[id: string, value: T]> {
    for (let after: string | undefined = ''; after !== undefined; ) {
      const records = await this.store.scan(this.prefix + start, after, BATCH);
      for (const [key, text] of records) {
        const value = this.parse(text);
        if (value !== undefined) yield [key.slice(this.prefix.length), value];
      }
      after = records[BATCH - 1]?.[0];
    }
  }

  /** Like `list`, for as many as fit in memory. */
  async all(start = ''): Promise<Map<string, T>> {
    const records = new Map<string, T>();
    for await (const [id, value] of this.list(start)) records.set(id, value);
    return records;
  }

  /** Replaces whatever is there. Undefined deletes the record. */
  set(id: string, value: T | undefined): Promise<void> {
    return this.setMany([[id, value]]);
  }

  setMany(values: readonly (readonly [id: string, value: T | undefined])[]): Promise<void> {
    return transact(this.store, (transaction) => {
      for (const [id, value] of values) transaction.set(this, id, value);
    });
  }

  /** `change` is called again if another change came between. Returns what was stored. */
  update<Next extends T | undefined>(
    id: string,
    change: (old: T | undefined) => Next,
  ): Promise<Next> {
    return transact(this.store, async (transaction) => {
      const next = change(await transaction.get(this, id));
      transaction.set(this, id, next);
      return next;
    });
  }

  /**
   * Hears of changes made on any replica. A change made on this one resolves only when the listener
   * has, so the next request sees its effect. Returns a function that stops listening.
   */
  onChange(listener: ChangeListener): () => void {
    return this.store.watch(this.prefix, (keys) =>
      listener(keys?.map((key) => key.slice(this.prefix.length))),
    );
  }
}
