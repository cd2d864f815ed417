import { lastingSlugOf } from '../../../base/lasting-slug.js';
import { has, type IdSet } from '../../../base/typed-lists/id-sets.js';
import { docAddressOf, idAt } from '../../../search/results/index-part.js';
import { idNumber } from '../../identity/book-id.js';
import { pageOfCopy } from '../partitions/copy-list.js';
import { locate } from '../partitions/locate.js';
import { type ActivePartition, copiesOfBook, type Partitions } from '../partitions/partition.js';
import type { Rename } from './correction.js';
import type { Exclusion } from './exclusions.js';
import type { Plan } from './plan.js';

/** A partition as the sources give it, with what is known of it for as long as it lives. */
export interface Uncorrected {
  readonly partition: ActivePartition;
  readonly exclusion: Exclusion;
  booksNamed(rename: Rename): IdSet;
}

/** A copy that corrections or `exclude` may bear on. */
export interface TargetCopy {
  readonly copy: number;
  readonly entryHash: number;
  readonly part: string;
  /** Neither hidden nor excluded. */
  readonly isKept: boolean;
}

/** Which of the uncorrected books a plan bears on. They go by their numbers in the whole index. */
export class Targets {
  readonly plan: Plan;
  readonly partitions: Partitions;
  /** By book, a text that changes whenever what is to be done to it does. */
  readonly signatures = new Map<number, string>();
  readonly #uncorrected: readonly Uncorrected[];

  constructor(plan: Plan, partitions: Partitions, uncorrected: readonly Uncorrected[]) {
    this.plan = plan;
    this.partitions = partitions;
    this.#uncorrected = uncorrected;
    this.#signSteps();
    for (const [part, { exclusion, booksNamed }] of uncorrected.entries()) {
      const sign = (id: number, text: string): void => this.#sign(this.numberOf(part, id), text);
      for (const id of exclusion.thinned) sign(id, 'thinned');
      for (const rename of plan.renames.all) {
        const text = JSON.stringify(rename);
        for (const id of booksNamed(rename)) sign(id, text);
      }
    }
  }

  /** -1 for a book that is dead or wholly excluded. */
  numberOf(part: number, id: number): number {
    const { partition, exclusion } = this.#uncorrected[part] ?? {};
    const counts = partition && has(partition.alive, id) && !exclusion?.books[id];
    return counts ? idAt(this.partitions, { part, id }) : -1;
  }

  locationOf(book: number): { partition: ActivePartition; part: number; id: number } {
    const { part, id } = docAddressOf(this.partitions, book);
    return { partition: this.partitions[part] ?? this.partitions[0], part, id };
  }

  copiesOf(book: number): TargetCopy[] {
    const { partition, part: at, id } = this.locationOf(book);
    const bookId = partition.identities.of(id).id;
    return copiesOfBook(partition, id).map((copy) => {
      const part = this.plan.partOf(bookId, lastingSlugOf(pageOfCopy(partition.copies, copy)));
      const isKept = !this.plan.hidden.has(part) && !this.#uncorrected[at]?.exclusion.copies[copy];
      return { copy, entryHash: partition.copies.entryHashes.keys[copy] ?? 0, part, isKept };
    });
  }

  /** The books that corrections link with this one. */
  linkedWith(book: number): number[] {
    const { partition, id } = this.locationOf(book);
    return this.#booksOf(this.plan.linked.groupOf(partition.identities.of(id).id));
  }

  /** The `entryHash` of every copy that is hidden, with its source's slug. */
  hiddenCopies(): Map<number, string> {
    const { hidden, splitOffs } = this.plan;
    const books = this.#booksOf([...hidden].map((part) => splitOffs.get(part)?.from ?? part));
    return new Map(
      books.flatMap((book) => {
        const { copies } = this.locationOf(book).partition;
        return this.copiesOf(book)
          .filter(({ part }) => hidden.has(part))
          .map(({ copy, entryHash }) => [entryHash, pageOfCopy(copies, copy).slug] as const);
      }),
    );
  }

  #booksOf(parts: readonly string[]): number[] {
    return parts.flatMap((part) => {
      const id = idNumber(this.plan.splitOffs.get(part)?.from ?? part);
      const found = locate(this.partitions, ({ identities }) => identities.bookOf(id));
      const book = found ? this.numberOf(found.part, found.id) : -1;
      return book < 0 ? [] : book;
    });
  }

  /** A step may bear on all that are linked with its parts, also through books that are away. */
  #signSteps(): void {
    const { steps, linked } = this.plan;
    const texts = new Map<string, string>();
    for (const step of steps) {
      const [group = ''] = linked.groupOf(step.parts[0] ?? '');
      texts.set(group, (texts.get(group) ?? '') + JSON.stringify(step));
    }
    for (const [group, text] of texts) {
      for (const book of this.#booksOf(linked.groupOf(group))) this.#sign(book, text);
    }
  }

  #sign(book: number, text: string): void {
    if (book >= 0) this.signatures.set(book, (this.signatures.get(book) ?? '') + text);
  }
}
