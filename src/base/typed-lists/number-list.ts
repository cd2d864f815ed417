/** A list that grows outside the JavaScript heap. Small whole numbers take half the room. */
export class NumberList {
  #values: Int32Array | Float64Array = new Int32Array(16);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** Not a copy: it holds until the next `push`, and afterwards keeps the values that it had. */
  get values(): Float64Array {
    return this.#widened().subarray(0, this.#length);
  }

  at(position: number): number {
    return this.#values[position] ?? 0;
  }

  push(value: number): void {
    if ((value | 0) !== value) this.#widened();
    const values = this.#values;
    if (this.#length === values.length) {
      const room = Math.ceil(1.5 * this.#length);
      this.#values = values instanceof Int32Array ? new Int32Array(room) : new Float64Array(room);
      this.#values.set(values);
    }
    this.#values[this.#length++] = value;
  }

  #widened(): Float64Array {
    if (this.#values instanceof Int32Array) this.#values = new Float64Array(this.#values);
    return this.#values;
  }
}
