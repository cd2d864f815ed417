import type { Match } from './expansion.js';
import type { TypedQuery } from './typed-words.js';

/** Where one book has each typed word, and what that costs. */
export class Explanation {
  /**
   * The cost that belongs to no typed word, such as that of the title's words that were not typed.
   */
  nameCost = 0;
  /** The typed words that spell a whole title or series name, at least up to its subtitle. */
  wholeName?: { readonly from: number; readonly to: number; readonly lacksSubtitle: boolean };
  /** The query holds the book's whole title or its author's name, whatever else it holds. */
  namesBook = false;

  private constructor(
    readonly costs: number[],
    /**
     * What explains each typed word: `implied` for those of `book 4`, and undefined for a dropped
     * one.
     */
    readonly by: (Match | 'implied' | undefined)[],
  ) {}

  static allDropped({ words }: TypedQuery): Explanation {
    return new Explanation(
      words.map(({ drop }) => drop),
      words.map(() => undefined),
    );
  }

  get cost(): number {
    let sum = this.nameCost;
    for (const cost of this.costs) sum += cost;
    return sum;
  }

  copy(): Explanation {
    const copy = new Explanation(this.costs.slice(), this.by.slice());
    copy.namesBook = this.namesBook;
    return copy;
  }

  costOf(from: number, to: number): number {
    let sum = 0;
    for (let at = from; at < to; at++) sum += this.costs[at] ?? 0;
    return sum;
  }

  set(from: number, to: number, by: Match | 'implied', cost: number): void {
    for (let at = from; at < to; at++) {
      this.costs[at] = cost / (to - from);
      this.by[at] = by;
    }
  }

  /**
   * Takes the match if it is the cheapest so far. An exact match also replaces leaving the word
   * out, at no higher cost.
   */
  offer(match: Match, fieldCost: number): boolean {
    const { from, to, cost } = match.spelling;
    const before = this.costOf(from, to);
    const isFirstFind = this.by[from] === undefined && cost === 0;
    if (cost + fieldCost >= before && !isFirstFind) return false;
    this.set(from, to, match, Math.min(cost + fieldCost, before));
    return true;
  }
}
