import { type IdSet, keep, union } from '../../../base/typed-lists/id-sets.js';
import { filtered } from '../../../search/match/filters.js';
import { exactHits } from '../../../search/results/index-part.js';
import { valueKey } from '../../../search/segment/column.js';
import { terms } from '../../../search/text/analyzer.js';
import { personKey } from '../../../search/text/person-name.js';
import type { NameField } from '../library.js';
import { allAlive, copiesOfBook, type Partition } from '../partitions/partition.js';
import type { Rename } from './correction.js';

/** A phrase of a name's first words finds all of its books, and stays within a query's limits. */
const MOST_TERMS = 20;

/** Spellings with one key are one name, as in the lists of authors, series and subjects. */
export function nameKeyOf(field: NameField, name: string): string {
  return field === 'author' ? personKey(name) : valueKey(name);
}

/** What some renames come to when they are made one after the other. */
export class Renames {
  /** By field and key, one step from a name that sources give to its last. */
  readonly #steps = new Map<string, Rename>();

  constructor(renames: readonly Rename[]) {
    for (const rename of renames.toReversed()) {
      const { kind, field, from, to } = rename;
      const step = { kind, field, from, to: this.nameOf(field, to) };
      this.#steps.set(`${field} ${nameKeyOf(field, from)}`, step);
    }
  }

  get all(): Rename[] {
    return [...this.#steps.values()];
  }

  nameOf(field: NameField, name: string): string {
    if (this.#steps.size === 0) return name;
    return this.#steps.get(`${field} ${nameKeyOf(field, name)}`)?.to ?? name;
  }

  namesOf(field: NameField, names: readonly string[]): string[] {
    return [...new Set(names.map((name) => this.nameOf(field, name)))];
  }
}

/** All books of which some copy has the name, and perhaps a few more. */
export function booksNamed(partition: Partition, { field, from }: Rename): IdSet {
  const whole = allAlive(partition);
  const shown = filtered(whole.alive, { filters: { [field]: from } }, whole, new Map());
  const phrase = terms(from).slice(0, MOST_TERMS).join(' ');
  // Only a search sees the names of a book's further copies.
  const found = phrase ? exactHits(whole, `${field}:"${phrase}"`) : new Int32Array();
  const merged = keep(found, (book) => copiesOfBook(partition, book).length > 1);
  return union([shown, merged], whole.alive.length);
}
