import type { Logger } from '../../../base/logger.js';
import { Ledger } from '../../identity/ledger.js';
import { restoreLedger } from '../../identity/restore-ledger.js';
import { Base, type BuildContext, type BuildInput } from './base.js';
import { allAlive, type Partitions } from './partition.js';

/** For a base of so many copies, how many entries its delta may hold. */
export type DeltaLimit = (copies: number) => number;

type Parts = Omit<BuildContext, 'ledger'> & { readonly logger: Logger };

export const A_TWENTIETH: DeltaLimit = (copies) => copies / 20;

/** Builds a delta while that is small, and else a new base. Its calls must not overlap. */
export class PartitionBuilder {
  readonly #parts: Parts;
  readonly #deltaLimit: DeltaLimit;
  #ledger: Ledger;
  #base?: Base;

  constructor(parts: Parts, deltaLimit = A_TWENTIETH) {
    this.#parts = parts;
    this.#deltaLimit = deltaLimit;
    this.#ledger = new Ledger(parts.store);
  }

  async build(input: BuildInput): Promise<{ partitions: Partitions; ledger: Ledger }> {
    await this.mendLedger();
    const ledger = this.#ledger;
    const partitions = await this.#base?.holding(
      input,
      this.#deltaLimit(this.#base.partition.copies.count),
    );
    if (partitions) return { partitions, ledger };
    this.#base = await Base.build(input, { ...this.#parts, ledger });
    return { partitions: [allAlive(this.#base.partition)], ledger };
  }

  /** For when the same pages have other cards. */
  dropBase(): void {
    this.#base = undefined;
  }

  /** A database that was restored from a dump lacks the ids given out since. */
  async mendLedger(): Promise<void> {
    if (await this.#ledger.isStored()) return;
    this.#ledger = await restoreLedger(this.#ledger, this.#parts);
    this.#base = undefined;
    this.#parts.logger.warn('The store had lost some ids of books. They were written back.');
  }
}
