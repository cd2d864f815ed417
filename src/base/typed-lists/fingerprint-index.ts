import { inSlices } from '../slicing/in-slices.js';

/** Finds the positions of a fingerprint in a list, in 6 to 10 bytes a key where a `Map` takes 50. */
export class FingerprintIndex {
  readonly keys: Float64Array;
  /** Open addressing. Here and in `#earlier`, a position is stored plus one, so 0 is none. */
  readonly #latest: Int32Array;
  readonly #earlier: Int32Array;

  /** Indexes nothing yet: `keys` may still be filled, and each is made known by `add`. */
  constructor(keys: Float64Array) {
    this.keys = keys;
    this.#latest = new Int32Array(Math.ceil(1.5 * keys.length) + 1);
    this.#earlier = new Int32Array(keys.length);
  }

  /** Leaves out the key 0, which stands for none. */
  static async of(keys: Float64Array): Promise<FingerprintIndex> {
    const index = new FingerprintIndex(keys);
    await inSlices(keys.length, (position) => {
      const key = keys[position];
      if (key) index.add(position, key);
    });
    return index;
  }

  add(position: number, key: number): void {
    const slot = this.#slot(key);
    this.keys[position] = key;
    // Memory that is never written takes no room, and most keys occur once.
    const earlier = this.#latest[slot];
    if (earlier) this.#earlier[position] = earlier;
    this.#latest[slot] = position + 1;
  }

  /** The position added last with this key, or -1. */
  latest(key: number): number {
    return (this.#latest[this.#slot(key)] ?? 0) - 1;
  }

  /** Whether this position is the last of several with its key. */
  endsGroup(position: number): boolean {
    return this.#earlier[position] !== 0 && this.latest(this.keys[position] ?? 0) === position;
  }

  /** The last `limit` positions with this key, in the order added. */
  positions(key: number, limit: number): number[] {
    const found: number[] = [];
    for (let at = this.latest(key); at >= 0 && found.length < limit; ) {
      found.push(at);
      at = (this.#earlier[at] ?? 0) - 1;
    }
    return found.reverse();
  }

  #slot(key: number): number {
    const size = this.#latest.length;
    // Multiplied, because ISBNs serve as keys too, and they come in runs.
    let slot = (Math.imul(key >>> 0, 0x9e3779b1) >>> 1) % size;
    for (let held = this.#latest[slot]; held && this.keys[held - 1] !== key; ) {
      slot = (slot + 1) % size;
      held = this.#latest[slot];
    }
    return slot;
  }
}
