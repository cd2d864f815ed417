/** Listings in a row without a new book, after which a branch is taken for a maze. */
const MOST_IN_VAIN = 500;
/** So many nested folders that each list only known books are filters, or a loop. */
const MOST_REPEATING_LEVELS = 3;
const DEEPEST = 64;

/** What a folder and all below it have brought so far. */
export class Branch {
  fresh = 0;
  repeated = 0;
  /** Its folders are many and of one kind, such as authors. */
  isIndex = false;
  readonly level: number;
  #inVain = 0;
  #repeatingLevels = 0;

  constructor(private readonly parent?: Branch) {
    this.level = parent ? parent.level + 1 : 0;
  }

  countBooks(fresh: number, repeated: number): void {
    this.fresh += fresh;
    this.repeated += repeated;
    if (fresh > 0) this.#inVain = 0;
    this.parent?.countBooks(fresh, repeated);
  }

  /** When its own listing has been read, before any of its folders. */
  countListing(): void {
    if (this.fresh > 0) return;
    this.#repeatingLevels =
      (this.parent ? this.parent.#repeatingLevels : 0) + Number(this.repeated > 0);
    for (let branch: Branch | undefined = this; branch; branch = branch.parent) branch.#inVain++;
  }

  /** An index that has one new book may have another anywhere, so no part of it is left. */
  get isFruitful(): boolean {
    return (this.isIndex && this.fresh > 0) || (this.parent?.isFruitful ?? false);
  }

  get leadsNowhere(): boolean {
    return this.#repeatingLevels >= MOST_REPEATING_LEVELS || this.level >= DEEPEST || this.#isMaze;
  }

  get #isMaze(): boolean {
    if (!this.parent || (this.isIndex && this.fresh > 0)) return false;
    return this.#inVain >= MOST_IN_VAIN || this.parent.#isMaze;
  }
}
