import type { NameField } from '../library.js';
import type { EditedFields } from '../partitions/amendments.js';

/** A stored record. It lies over what the sources say, and deleting it undoes it. */
export type Correction = Change & {
  /** Of two that disagree, the higher one holds. */
  readonly order: number;
  readonly createdAt: number;
  /** How many books the ledger had, so that those which split off later are known. */
  readonly knownBooks: number;
  /** What its books were called, for the list of corrections. */
  readonly titles: readonly string[];
};

export type Change = Edit | Hide | Join | Split | Rename | Dismissal;

export interface Edit {
  readonly kind: 'edit';
  readonly book: string;
  readonly fields: EditedFields;
}

export interface Hide {
  readonly kind: 'hide';
  readonly book: string;
  /** The ids of all that had been joined into it. */
  readonly parts: readonly string[];
}

export interface Join {
  readonly kind: 'join';
  readonly books: readonly [string, string];
}

export interface Split {
  readonly kind: 'split';
  readonly book: string;
  /** A lasting slug. */
  readonly source: string;
  /** The source's copies leave the part `from` under this `id`, which is `from` if they are all. */
  readonly leaving: readonly { readonly from: string; readonly id: string }[];
  readonly staying: readonly string[];
  readonly fileName: string;
}

export interface Rename {
  readonly kind: 'rename';
  readonly field: NameField;
  readonly from: string;
  readonly to: string;
}

/** Two books that look alike and are not the same. It only takes them off the list of duplicates. */
export interface Dismissal {
  readonly kind: 'dismiss';
  readonly books: readonly [string, string];
}

/** Two replicas may give out one `order` at the same moment, so the id decides then. */
export function inOrder(records: ReadonlyMap<string, Correction>): [string, Correction][] {
  return [...records].sort(([a, one], [b, other]) => one.order - other.order || (a < b ? -1 : 1));
}
