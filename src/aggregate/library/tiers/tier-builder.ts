import type { Logger } from '../../../base/logger.js';
import { Ledger } from '../../identity/ledger.js';
import { restoreLedger } from '../../identity/restore-ledger.js';
import { Base, type Stock, type Workshop } from './base.js';
import { allAlive, type Tiers } from './tier.js';

/** For a base of so many copies, how many entries its delta may hold. */
export type DeltaLimit = (copies: number) => number;

type Parts = Omit<Workshop, 'ledger'> & { readonly logger: Logger };

const A_TWENTIETH: DeltaLimit = (copies) => copies / 20;

/** Builds a delta while that is small, and else a new base. Its calls must not overlap. */
export class TierBuilder {
  readonly #parts: Parts;
  readonly #deltaLimit: DeltaLimit;
  #ledger: Ledger;
  #base?: Base;

  constructor(parts: Parts, deltaLimit = A_TWENTIETH) {
    this.#parts = parts;
    this.#deltaLimit = deltaLimit;
    this.#ledger = new Ledger(parts.store);
  }

  async build(stock: Stock): Promise<{ tiers: Tiers; ledger: Ledger }> {
    await this.mendLedger();
    const ledger = this.#ledger;
    const tiers = await this.#base?.holding(stock, this.#deltaLimit(this.#base.tier.copies.count));
    if (tiers) return { tiers, ledger };
    this.#base = await Base.build(stock, { ...this.#parts, ledger });
    return { tiers: [allAlive(this.#base.tier)], ledger };
  }

  /** A database that was restored from a dump lacks the ids given out since. */
  async mendLedger(): Promise<void> {
    if (await this.#ledger.isStored()) return;
    this.#ledger = await restoreLedger(this.#ledger, this.#parts);
    this.#base = undefined;
    this.#parts.logger.warn('The store had lost some ids of books. They were written back.');
  }
}
