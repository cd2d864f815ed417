import { type IdSet, keep } from '../../../base/typed-lists/id-sets.js';
import type { Segment } from '../../../search/segment/segment.js';
import type { CardReader } from '../cards/card-reader.js';
import {
  type ActivePartition,
  allAlive,
  type Location,
  type Partitions,
} from '../partitions/partition.js';
import type { DeltaLimit } from '../partitions/partition-builder.js';
import { Batch } from './batch.js';
import { type CorrectionContext, correctedPartition } from './corrected-partition.js';
import type { Correction, Rename } from './correction.js';
import { type Excludes, type Exclusion, exclusionOf } from './exclusions.js';
import { Plan } from './plan.js';
import { booksNamed } from './renames.js';
import { Settled } from './settled.js';
import { Targets, type Uncorrected } from './targets.js';

export interface CorrectorInput extends CorrectionContext {
  /** In their order. */
  readonly corrections: readonly Correction[];
  readonly excludes: Excludes;
}

export interface Corrected {
  readonly partitions: Partitions;
  /** By `entryHash`, the slug of each copy that the owner has hidden. */
  readonly hiddenCopies: ReadonlyMap<number, string>;
  /** The ids under which a book may be found, the surest first. */
  lineOf(id: string): Iterable<number>;
}

/** A small settled partition counts as so much larger, or each correction would index it anew. */
const HEAD_START = 1000;

/**
 * Lays the corrections over the library. The books that they bear on are dead in the uncorrected
 * partitions, and stand in up to two more. The ledger never hears of it, so an undo leaves no trace.
 */
export class Corrector {
  readonly #deltaLimit: DeltaLimit;
  #excludes: Excludes = new Map();
  #known = new WeakMap<Segment, { exclusion: Exclusion; named: Map<string, IdSet> }>();
  #settled?: Settled;

  constructor(deltaLimit: DeltaLimit) {
    this.#deltaLimit = deltaLimit;
  }

  /** Its calls must not overlap. */
  async correct(uncorrected: Partitions, input: CorrectorInput): Promise<Corrected> {
    const { corrections, excludes, ledger, cards } = input;
    const plan = new Plan(corrections, ledger);
    const lineOf = (id: string): Iterable<number> => plan.lineOf(id);
    const isIdle = corrections.length === 0 && excludes.size === 0;
    if (excludes !== this.#excludes) this.#known = new WeakMap();
    if (isIdle || excludes !== this.#excludes || !this.#settled?.isBuiltOn(uncorrected[0])) {
      this.#settled = undefined;
    }
    this.#excludes = excludes;
    if (isIdle) return { partitions: uncorrected, hiddenCopies: new Map(), lineOf };

    const described: Uncorrected[] = [];
    for (const partition of uncorrected) described.push(await this.#describe(partition, cards));
    const targets = new Targets(plan, uncorrected, described);
    const { settled, recent, batch } = await this.#index(targets, input);
    const untouched = (partition: ActivePartition, part: number): ActivePartition => {
      const { books: excluded = new Uint8Array() } = described[part]?.exclusion ?? {};
      const gone = excluded.slice();
      for (const id of settled.idsIn(partition)) gone[id] = 1;
      for (const { part: its, id } of batch) if (its === part) gone[id] = 1;
      return { ...partition, alive: keep(partition.alive, (id) => gone[id] === 0) };
    };
    const [base, ...others] = uncorrected;
    const corrected = [settled.living, ...recent].filter(({ alive }) => alive.length > 0);
    return {
      partitions: [
        untouched(base, 0),
        ...others.map((one, at) => untouched(one, at + 1)),
        ...corrected,
      ],
      hiddenCopies: targets.hiddenCopies(),
      lineOf,
    };
  }

  async #index(
    targets: Targets,
    context: CorrectionContext,
  ): Promise<{ settled: Settled; recent: ActivePartition[]; batch: Location[] }> {
    let settled = this.#settled;
    if (settled) {
      const batch = await Batch.gather(targets, context.cards, settled);
      if (batch.books.size <= this.#deltaLimit(settled.size + HEAD_START)) {
        const recent =
          batch.books.size > 0 ? [await correctedPartition(batch, targets, context)] : [];
        settled.remove(batch.replaced);
        const locations = [...batch.books].map((book) => targets.locationOf(book));
        return { settled, recent: recent.map(allAlive), batch: locations };
      }
    }
    const all = await Batch.gather(targets, context.cards);
    settled = new Settled(await correctedPartition(all, targets, context), all.books, targets);
    this.#settled = settled;
    return { settled, recent: [], batch: [] };
  }

  async #describe(partition: ActivePartition, cards: CardReader): Promise<Uncorrected> {
    const { exclusion, named } = this.#known.get(partition.segment) ?? {
      exclusion: await exclusionOf(partition, this.#excludes, cards.forgetful()),
      named: new Map<string, IdSet>(),
    };
    this.#known.set(partition.segment, { exclusion, named });
    const namedBy = (rename: Rename): IdSet => {
      const key = `${rename.field} ${rename.from}`;
      const books = named.get(key) ?? booksNamed(partition, rename);
      named.set(key, books);
      return books;
    };
    return { partition, exclusion, booksNamed: namedBy };
  }
}
