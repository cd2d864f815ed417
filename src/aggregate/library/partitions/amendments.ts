import type { Likeness } from '../../merge/likeness.js';
import type { Card, CardHashes } from '../cards/card.js';

/** An absent field stays as the sources have it, and an empty one or `null` is cleared. */
export interface EditedFields {
  readonly title?: string;
  readonly authors?: readonly string[];
  readonly series?: string;
  readonly position?: number | null;
  readonly language?: string;
  readonly subjects?: readonly string[];
  readonly summary?: string;
}

/** How corrections change the copies of a partition. */
export interface Amendments {
  /** By `entryHash`, for every copy. */
  readonly copies: ReadonlyMap<number, AmendedCopy>;
  likenessOf(card: CardHashes): Likeness;
  textOf(entryHash: number, text: Card['text']): Card['text'];
}

export interface AmendedCopy {
  /** The id of its book, which overrules what the merge rules say. */
  readonly book: string;
  /** The id that its book would have if nothing had been joined. */
  readonly part: string;
  readonly edited?: EditedFields;
}
