const SPACE = 32;
/** Two halves of a hash, and the word's number plus one. */
const SLOT = 3;
/** V8 cuts a longer word out of its text without a copy, so it would keep all the text alive. */
const LONGEST_COPIED = 12;

/** Numbers words as they come. A known word costs no string, which is most of a `Map`'s time. */
export class Dictionary {
  readonly words: string[] = [];
  /** Open addressing. Among a million words, two share 64 bits in one dictionary of 30 million. */
  #slots = new Int32Array(64 * SLOT);

  /** Each text holds one word, or several with a space between them. */
  numbersOf(texts: readonly string[]): number[] {
    const numbers: number[] = [];
    for (const text of texts) {
      let start = 0;
      let low = 0x811c9dc5 | 0;
      let high = 0;
      for (let at = 0; at <= text.length; at++) {
        const code = at < text.length ? text.charCodeAt(at) : SPACE;
        low = Math.imul(low ^ code, 0x01000193);
        high = Math.imul(high ^ (high >>> 15) ^ code, 0x5bd1e995);
        if (code !== SPACE) continue;
        const slot = this.#slotOf(low, high);
        numbers.push(
          (this.#slots[slot + 2] || this.#add(slot, low, high, text.slice(start, at))) - 1,
        );
        start = at + 1;
        low = 0x811c9dc5 | 0;
        high = 0;
      }
    }
    return numbers;
  }

  #slotOf(low: number, high: number): number {
    const slots = this.#slots;
    let slot = ((high >>> 7) & (slots.length / SLOT - 1)) * SLOT;
    while (slots[slot + 2] !== 0 && (slots[slot] !== low || slots[slot + 1] !== high)) {
      slot = (slot + SLOT) % slots.length;
    }
    return slot;
  }

  #add(slot: number, low: number, high: number, word: string): number {
    const count = this.words.push(
      word.length > LONGEST_COPIED ? Buffer.from(word).toString() : word,
    );
    this.#slots.set([low, high, count], slot);
    if (2 * SLOT * count > this.#slots.length) this.#grow();
    return count;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 2] === 0) continue;
      const to = this.#slotOf(old[from] ?? 0, old[from + 1] ?? 0);
      for (let at = 0; at < SLOT; at++) this.#slots[to + at] = old[from + at] ?? 0;
    }
  }
}
