const MOST_LOAD = 0.75;

/** From fingerprints to whole numbers, outside the heap: 16 to 24 bytes each where a `Map` takes 50. */
export class FingerprintMap {
  /** Open addressing. A slot holds its fingerprint plus one, so that 0 is free. */
  #keys: Float64Array;
  #values: Int32Array;
  #size = 0;

  constructor(expected = 0) {
    this.#keys = new Float64Array(8 + Math.ceil(expected / MOST_LOAD));
    this.#values = new Int32Array(this.#keys.length);
  }

  get(fingerprint: number): number | undefined {
    const slot = this.#slotOf(fingerprint + 1);
    return this.#keys[slot] === 0 ? undefined : this.#values[slot];
  }

  /** A fingerprint keeps the first value that it was given. */
  add(fingerprint: number, value: number): void {
    const slot = this.#slotOf(fingerprint + 1);
    if (this.#keys[slot] !== 0) return;
    this.#keys[slot] = fingerprint + 1;
    this.#values[slot] = value;
    if (++this.#size > MOST_LOAD * this.#keys.length) this.#grow();
  }

  #slotOf(key: number): number {
    const keys = this.#keys;
    let slot = (key >>> 1) % keys.length;
    while (keys[slot] !== 0 && keys[slot] !== key) slot = (slot + 1) % keys.length;
    return slot;
  }

  #grow(): void {
    const [keys, values] = [this.#keys, this.#values];
    this.#keys = new Float64Array(Math.ceil(1.5 * keys.length));
    this.#values = new Int32Array(this.#keys.length);
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at];
      if (!key) continue;
      const slot = this.#slotOf(key);
      this.#keys[slot] = key;
      this.#values[slot] = values[at] ?? 0;
    }
  }
}
