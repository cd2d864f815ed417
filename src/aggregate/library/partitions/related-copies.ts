import { keysOf } from '../../merge/merger.js';
import type { CardHashes } from '../cards/card.js';
import type { CopyList } from './copy-list.js';

/** Smaller groups are quicker looked up again than remembered. */
const LARGE_GROUP = 8;

/**
 * A growing set of copies. With each it takes in all that share a merge key or an entry's id with
 * it, and so on. So the copies outside it merge the same way whatever happens to those inside.
 */
export class RelatedCopies {
  readonly #copies: CopyList;
  readonly #members: Uint8Array;
  readonly #largeGroups = new Set<number>();
  #size = 0;

  constructor(copies: CopyList) {
    this.#copies = copies;
    this.#members = new Uint8Array(copies.count);
  }

  get size(): number {
    return this.#size;
  }

  has(copy: number): boolean {
    return this.#members[copy] === 1;
  }

  /** Gives the copies that it took in. */
  add(copy: number): number[] {
    const { merger, idHashes } = this.#copies;
    const added: number[] = [];
    const waiting = [copy];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      if (this.#members[next] !== 0) continue;
      this.#members[next] = 1;
      this.#size++;
      added.push(next);
      // The owner may have joined copies that share no key.
      waiting.push(...merger.copiesOf(merger.bookOf(next)));
      for (const key of [...merger.keysOf(next), idHashes.keys[next] ?? 0]) {
        for (const related of this.#sharing(key)) waiting.push(related);
      }
    }
    return added;
  }

  /** For a card that need not be in the list. */
  addRelatedTo(hashes: CardHashes): void {
    for (const key of [...keysOf(hashes), hashes.idHash, hashes.entryHash]) this.addSharing(key);
  }

  /** Takes a merge key, an `idHash` or an `entryHash`. */
  addSharing(key: number): void {
    for (const copy of this.#sharing(key)) this.add(copy);
    this.add(this.#copies.entryHashes.latest(key));
  }

  #sharing(key: number): number[] {
    if (this.#largeGroups.has(key)) return [];
    const { merger, idHashes } = this.#copies;
    const copies = merger.sharing(key).concat(idHashes.positions(key, Infinity));
    if (copies.length >= LARGE_GROUP) this.#largeGroups.add(key);
    return copies;
  }
}
