import { type Steps, sortedPositions, times } from '../slicing/steps.js';
import { gather, radixSorted } from './id-sets.js';
import { NumberList } from './number-list.js';

/** How many groups of four bytes are sorted as numbers. Few texts have more in common. */
const QUADS = 3;

/** Many short texts outside the JavaScript heap, at a byte a letter. */
export class TextList {
  #bytes = Buffer.allocUnsafeSlow(256);
  readonly #ends = new NumberList();

  get length(): number {
    return this.#ends.length;
  }

  at(position: number): string {
    return this.#bytes.toString('utf8', this.#ends.at(position - 1), this.#ends.at(position));
  }

  push(text: string): void {
    const start = this.#ends.at(this.#ends.length - 1);
    const most = start + 3 * text.length;
    if (most > this.#bytes.length) {
      const grown = Buffer.allocUnsafeSlow(Math.ceil(1.5 * most));
      this.#bytes.copy(grown, 0, 0, start);
      this.#bytes = grown;
    }
    this.#ends.push(start + this.#bytes.write(text, start));
  }

  /** All positions, reordered by their texts. Equal ones keep their order. */
  *sorted(positions: Int32Array): Steps<Int32Array> {
    let order: Int32Array = positions.slice();
    const quads = new Int32Array(this.length);
    for (let quad = QUADS - 1; quad >= 0; quad--) {
      yield* times(quads.length, (position) => {
        quads[position] = this.#quadOf(position, quad);
      });
      order = radixSorted(order, quads);
    }
    for (let start = 0, end = 1; start < order.length; start = end++) {
      while (end < order.length && this.#startAlike(order[start] ?? 0, order[end] ?? 0)) end++;
      if (end - start > 1) yield* this.#sortInPlace(order.subarray(start, end));
      else if (start % 1024 === 0) yield;
    }
    return order;
  }

  *#sortInPlace(positions: Int32Array): Steps<void> {
    const texts: string[] = [];
    yield* times(positions.length, (at) => texts.push(this.at(positions[at] ?? 0)));
    positions.set(gather(positions, yield* sortedPositions(texts)));
  }

  #startAlike(one: number, other: number): boolean {
    for (let quad = QUADS - 1; quad >= 0; quad--) {
      if (this.#quadOf(one, quad) !== this.#quadOf(other, quad)) return false;
    }
    return true;
  }

  #quadOf(position: number, quad: number): number {
    const start = this.#ends.at(position - 1) + 4 * quad;
    const end = this.#ends.at(position);
    let bits = 0;
    for (let at = start; at < start + 4; at++)
      bits = (bits << 8) | (at < end ? (this.#bytes[at] ?? 0) : 0);
    return bits;
  }
}
