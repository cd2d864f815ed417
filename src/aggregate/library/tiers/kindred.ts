import { keysOf } from '../../merge/merger.js';
import type { Marks } from '../cards/card.js';
import type { CopyList } from './copy-list.js';

/** Smaller groups are quicker looked up again than remembered. */
const LARGE_GROUP = 8;

/**
 * A growing set of copies that takes in the kin of each: all that share a merge key or an entry's
 * id with it, and so on. The copies outside it come out the same whatever happens to those inside.
 */
export class Kindred {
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

  add(copy: number): void {
    const { merger, entryIds } = this.#copies;
    const waiting = [copy];
    for (let next = waiting.pop(); next !== undefined; next = waiting.pop()) {
      if (this.#members[next] !== 0) continue;
      this.#members[next] = 1;
      this.#size++;
      for (const key of [...merger.keysOf(next), entryIds.keys[next] ?? 0]) {
        for (const kin of this.#sharing(key)) waiting.push(kin);
      }
    }
  }

  /** For a card that need not be in the list. */
  addKinOf(marks: Marks): void {
    for (const key of [...keysOf(marks), marks.copyMark, marks.sighting]) this.addSharing(key);
  }

  /** Takes a merge key, a copy's mark or a sighting. */
  addSharing(key: number): void {
    for (const copy of this.#sharing(key)) this.add(copy);
    this.add(this.#copies.sightings.latest(key));
  }

  #sharing(key: number): number[] {
    if (this.#largeGroups.has(key)) return [];
    const { merger, entryIds } = this.#copies;
    const copies = merger.sharing(key).concat(entryIds.positions(key, Infinity));
    if (copies.length >= LARGE_GROUP) this.#largeGroups.add(key);
    return copies;
  }
}
