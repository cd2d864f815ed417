/** A set of fingerprints outside the heap: a million take 16 MB, and cost the collector nothing. */
export class FingerprintSet {
  /** Open addressing. A slot holds its fingerprint plus one, so that 0 is free. */
  #slots = new Float64Array(8);
  #size = 0;

  get size(): number {
    return this.#size;
  }

  has(fingerprint: number): boolean {
    return this.#slots[this.#slotOf(fingerprint + 1)] !== 0;
  }

  add(fingerprint: number): void {
    const slot = this.#slotOf(fingerprint + 1);
    if (this.#slots[slot] !== 0) return;
    this.#slots[slot] = fingerprint + 1;
    if (++this.#size > 0.7 * this.#slots.length) this.#grow();
  }

  #slotOf(value: number): number {
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = value & mask;
    while (slots[slot] !== 0 && slots[slot] !== value) slot = (slot + 1) & mask;
    return slot;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Float64Array(2 * old.length);
    for (const value of old) {
      if (value !== 0) this.#slots[this.#slotOf(value)] = value;
    }
  }
}
