import { randomBytes } from 'node:crypto';
import type { Clock } from '../../../base/clock.js';
import { emptyLibrary } from '../empty-library.js';
import type { Whole } from '../library-builder.js';
import type { LibraryInputs } from '../library-inputs.js';
import { type Change, type Correction, inOrder } from './correction.js';
import { type Duplicates, undecided } from './duplicates.js';
import { Renames } from './renames.js';

export interface CorrectionsParts {
  readonly clock: Clock;
  readonly inputs: LibraryInputs;
  whole(): Whole | undefined;
  /** Resolves when the library has taken the stored records in. */
  takeIn(): Promise<void>;
}

export type ListedCorrection = Correction & { readonly id: string };

/** The owner's corrections. A change resolves once every reader's library on this replica has it. */
export class Corrections {
  readonly #parts: CorrectionsParts;
  #renames?: { readonly of: readonly Correction[]; readonly value: Renames };

  constructor(parts: CorrectionsParts) {
    this.#parts = parts;
  }

  /** The latest first. */
  async list(): Promise<ListedCorrection[]> {
    const records = inOrder(await this.#parts.inputs.corrections.load());
    return records.map(([id, correction]) => ({ id, ...correction })).reverse();
  }

  get renames(): Renames {
    const of = this.#parts.inputs.current.corrections;
    if (this.#renames?.of !== of) {
      this.#renames = { of, value: new Renames(of.filter((one) => one.kind === 'rename')) };
    }
    return this.#renames.value;
  }

  /** They are looked for among the uncorrected books, so that a correction needs no new search. */
  async duplicates(): Promise<Duplicates[]> {
    const { whole, inputs } = this.#parts;
    const lookalikes = (await whole()?.uncorrected.lookalikes()) ?? [];
    return undecided(lookalikes, whole()?.library ?? emptyLibrary, inputs.current.corrections);
  }

  async add(change: Change, titles: readonly string[]): Promise<ListedCorrection> {
    const { clock, inputs, whole } = this.#parts;
    const id = randomBytes(6).toString('hex');
    const order = (inputs.current.corrections.at(-1)?.order ?? 0) + 1;
    const knownBooks = whole()?.ledger.ids.length ?? 0;
    const correction = { ...change, titles, order, knownBooks, createdAt: clock.now() };
    await this.#write(id, correction);
    return { id, ...correction };
  }

  /** False if there is no such correction. */
  async undo(id: string): Promise<boolean> {
    if (!(await this.#parts.inputs.corrections.collection.get(id))) return false;
    await this.#write(id, undefined);
    return true;
  }

  async #write(id: string, correction: Correction | undefined): Promise<void> {
    await this.#parts.inputs.corrections.collection.set(id, correction);
    // The write has waited for this already, but doesn't tell if it failed.
    await this.#parts.takeIn();
  }
}
