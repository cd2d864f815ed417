import { NumberList } from './number-list.js';

/** Many short texts outside the JavaScript heap, at a byte a letter. */
export class TextList {
  #bytes = Buffer.allocUnsafeSlow(256);
  readonly #ends = new NumberList();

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
}
