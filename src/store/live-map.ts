import { isDeepStrictEqual } from 'node:util';
import pLimit from 'p-limit';
import type { Collection } from './collection.js';

/** A collection's records in memory, kept current on every replica. It is empty until loaded. */
export class LiveMap<T> {
  readonly collection: Collection<T>;
  readonly #onChange?: (ids: readonly string[]) => unknown;
  readonly #records = new Map<string, T>();
  /** A read that began later must also be taken in later. */
  readonly #inTurn = pLimit(1);
  /** The ids to read again. Undefined for all. */
  #stale?: Set<string>;
  #revision = 0;
  #stopListening?: () => void;

  /** `onChange` gets the ids whose values differ, also at the load. A local write waits for it. */
  constructor(collection: Collection<T>, onChange?: (ids: readonly string[]) => unknown) {
    this.collection = collection;
    this.#onChange = onChange;
  }

  get records(): ReadonlyMap<string, T> {
    return this.#records;
  }

  /** Grows with each change, for the key of a cache. */
  get revision(): number {
    return this.#revision;
  }

  /** Resolves when all known changes are taken in. It reads nothing if there are none. */
  async load(): Promise<ReadonlyMap<string, T>> {
    this.#stopListening ??= this.collection.onChange((ids) => this.reload(ids));
    const changed = await this.#inTurn(() => this.#readStale());
    if (changed.length > 0) await this.#onChange?.(changed);
    return this.#records;
  }

  /** Reads these records again, or all, without waiting to be told that they changed. */
  reload(ids?: readonly string[]): Promise<ReadonlyMap<string, T>> {
    if (!ids) this.#stale = undefined;
    for (const id of ids ?? []) this.#stale?.add(id);
    return this.load();
  }

  close(): void {
    this.#stopListening?.();
  }

  async #readStale(): Promise<string[]> {
    const stale = this.#stale;
    this.#stale = new Set();
    try {
      return this.#take(await (stale ? this.#readSome([...stale]) : this.#readAll()));
    } catch (error) {
      this.#stale = undefined;
      throw error;
    }
  }

  async #readSome(ids: readonly string[]): Promise<Map<string, T | undefined>> {
    const values = await this.collection.getMany(ids);
    return new Map(ids.map((id, at) => [id, values[at]]));
  }

  async #readAll(): Promise<Map<string, T | undefined>> {
    const values = new Map<string, T | undefined>();
    for (const id of this.#records.keys()) values.set(id, undefined);
    for await (const [id, value] of this.collection.list()) values.set(id, value);
    return values;
  }

  #take(values: ReadonlyMap<string, T | undefined>): string[] {
    const changed: string[] = [];
    for (const [id, value] of values) {
      if (isDeepStrictEqual(value, this.#records.get(id))) continue;
      changed.push(id);
      if (value === undefined) this.#records.delete(id);
      else this.#records.set(id, value);
    }
    if (changed.length > 0) this.#revision++;
    return changed;
  }
}
