/** A list that grows outside the JavaScript heap. */
export class NumberList {
  #values = new Float64Array(64);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Not a copy: it holds until the next `push`, and afterwards keeps the values that it had. */
  get values(): Float64Array {
    return this.#values.subarray(0, this.#length);
  }

  at(position: number): number {
    return this.#values[position] ?? 0;
  }

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const grown = new Float64Array(Math.ceil(1.5 * this.#length));
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[this.#length++] = value;
  }
}
