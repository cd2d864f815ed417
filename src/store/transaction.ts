import type { Store } from './store.js';

/** How the values below one key prefix are stored. */
export interface Layout<T> {
  readonly prefix: string;
  parse(text: string): T | undefined;
  stringify(value: T): string;
}

/** Reads and writes of several records, which take effect together or not at all. */
export class Transaction {
  readonly #store: Store;
  readonly #read = new Map<string, string | undefined>();
  readonly #written = new Map<string, string | undefined>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** The commit fails if the record has changed by then. */
  async get<T>(from: Layout<T>, id: string): Promise<T | undefined> {
    return (await this.getMany(from, [id]))[0];
  }

  async getMany<T>(from: Layout<T>, ids: readonly string[]): Promise<(T | undefined)[]> {
    const keys = ids.map((id) => from.prefix + id);
    const unread = keys.filter((key) => !this.#read.has(key) && isStorable(key));
    const texts = unread.length > 0 ? await this.#store.getMany(unread) : [];
    for (const [at, key] of unread.entries()) this.#read.set(key, texts[at]);
    return keys.map((key) => {
      const text = (this.#written.has(key) ? this.#written : this.#read).get(key);
      return text === undefined ? undefined : from.parse(text);
    });
  }

  /** Undefined deletes the record. */
  set<T>(into: Layout<T>, id: string, value: T | undefined): void {
    const key = into.prefix + id;
    if (isStorable(key))
      this.#written.set(key, value === undefined ? undefined : into.stringify(value));
    else if (value !== undefined) throw new Error(`an id below ${into.prefix} can't be a key`);
  }

  async commit(): Promise<boolean> {
    const changes = [...this.#written].filter(
      ([key, text]) => !this.#read.has(key) || this.#read.get(key) !== text,
    );
    if (changes.length === 0) return true;
    return this.#store.commit({
      expect: [...this.#read],
      set: changes.flatMap(([key, text]) => (text === undefined ? [] : [[key, text] as const])),
      delete: changes.flatMap(([key, text]) => (text === undefined ? key : [])),
    });
  }
}

/**
 * Runs `work` again until nothing that it read has changed before its commit, so it must have no
 * other effect. If it throws, nothing is written.
 */
export async function transact<Result>(
  store: Store,
  work: (transaction: Transaction) => Result | Promise<Result>,
): Promise<Result> {
  for (;;) {
    const transaction = new Transaction(store);
    const result = await work(transaction);
    if (await transaction.commit()) return result;
  }
}

/** Ids come from addresses too, and PostgreSQL refuses a NUL or an overlong key. */
function isStorable(key: string): boolean {
  return key.length <= 255 && !key.includes('\0');
}
