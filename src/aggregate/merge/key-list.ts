import { type Steps, times } from '../../base/slicing/steps.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import { bisect } from '../../base/typed-lists/id-sets.js';
import { NumberList } from '../../base/typed-lists/number-list.js';

const STEPS_PER_PAUSE = 4096;

/** Keys of which a copy may have any number, one to a row. Copies are added in ascending order. */
export class KeyList {
  readonly #keys = new NumberList();
  readonly #copies = new NumberList();
  #index = new FingerprintIndex(new Float64Array(0));

  /** Finds rows by their key, once `buildIndex` has run. */
  get index(): FingerprintIndex {
    return this.#index;
  }

  add(copy: number, key: number): void {
    this.#keys.push(key);
    this.#copies.push(copy);
  }

  *buildIndex(): Steps<void> {
    const keys = this.#keys.values;
    this.#index = new FingerprintIndex(keys);
    yield* times(keys.length, (row) => this.#index.add(row, keys[row] ?? 0));
  }

  copyAt(row: number): number {
    return this.#copies.at(row);
  }

  /** The last `limit` copies that have this key. */
  copiesWith(key: number, limit: number): number[] {
    return this.#index.positions(key, limit).map((row) => this.#copies.at(row));
  }

  keysOf(copy: number): number[] {
    const copies = this.#copies;
    const keys: number[] = [];
    let row = bisect(0, copies.length, (at) => copies.at(at) >= copy);
    for (; row < copies.length && copies.at(row) === copy; row++) keys.push(this.#keys.at(row));
    return keys;
  }
}

/** Visits each key that occurs more than once. */
export function* eachSharedKey(index: FingerprintIndex, visit: (key: number) => void): Steps<void> {
  for (let at = 0; at < index.keys.length; at++) {
    const shared = index.endsGroup(at);
    if (shared) visit(index.keys[at] ?? 0);
    if (shared || at % STEPS_PER_PAUSE === 0) yield;
  }
}
