import { inSlices } from '../../../base/slicing/in-slices.js';
import { idNumber } from '../../identity/book-id.js';
import type { Identities, Identity } from '../../identity/identities.js';
import type { Ledger } from '../../identity/ledger.js';
import type { Grouping } from '../partitions/partition.js';
import type { JoinedIds } from './joined-ids.js';
import type { Plan } from './plan.js';

/** A corrected book goes by its oldest part, also while no source has that one. */
export class PartIdentities {
  readonly #plan: Plan;
  readonly #ledger: Ledger;

  constructor(plan: Plan, ledger: Ledger) {
    this.#plan = plan;
    this.#ledger = ledger;
  }

  /** Not if it is hidden, or its split has been undone. */
  mayName(part: string): boolean {
    return !this.#plan.hidden.has(part) && this.#recordOf(part) >= 0;
  }

  /** A part that was split off is as old as its book, whose id is the start of its own. */
  oldestOf(parts: readonly string[]): string {
    const byAge = (a: string, b: string): number =>
      this.#recordOf(a) - this.#recordOf(b) || (a < b ? -1 : 1);
    return parts.toSorted(byAge)[0] ?? '';
  }

  async of({ copies, firstCopies, amendments }: Grouping, joined: JoinedIds): Promise<Identities> {
    const ids: string[] = [];
    const books = new Map<number, number>();
    await inSlices(firstCopies.length, (book) => {
      const entryHash = copies.entryHashes.keys[firstCopies[book] ?? 0] ?? 0;
      const id = amendments?.copies.get(entryHash)?.book ?? '';
      ids.push(id);
      for (const part of joined.groupOf(id))
        if (this.mayName(part)) books.set(idNumber(part), book);
    });
    const [ledger, { splitOffs }] = [this.#ledger, this.#plan];
    const records = Int32Array.from(ids, (id) => this.#recordOf(id));
    return {
      of(book): Identity {
        const [id = '', record = 0] = [ids[book], records[book]];
        const fileName = splitOffs.get(id)?.fileName ?? ledger.fileNames.at(record);
        return { id, fileName, firstSeen: ledger.firstSeen.at(record) };
      },
      dateOf: (book) => ledger.dates.at(records[book] ?? 0),
      bookOf: (id) => books.get(id),
    };
  }

  #recordOf(part: string): number {
    return this.#ledger.recordOf(idNumber(this.#plan.splitOffs.get(part)?.from ?? part)) ?? -1;
  }
}
