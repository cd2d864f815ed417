import { inSlices } from '../../../base/slicing/in-slices.js';
import { keep } from '../../../base/typed-lists/id-sets.js';
import { parseId } from '../../identity/book-id.js';
import { registeredIdentities } from '../../identity/identities.js';
import type { Ledger, LedgerSize } from '../../identity/ledger.js';
import type { Recognised } from '../../identity/recognise-books.js';
import { type LedgerContext, registerBooks } from '../../identity/register-books.js';
import type { CardReader, CrawledPage, Selection } from '../cards/card-reader.js';
import type { Supplements } from '../supplement.js';
import { draftPartition, finishPartition } from './build-partition.js';
import { entryCount, nameOfPage, positionsOf } from './copy-list.js';
import { allAlive, type Partition, type Partitions } from './partition.js';
import { RelatedCopies } from './related-copies.js';

export interface BuildContext extends LedgerContext {
  readonly cards: CardReader;
}

/** What a library is to hold. */
export interface BuildInput {
  readonly pages: readonly CrawledPage[];
  readonly supplements: Supplements;
}

/**
 * The library as it was when it was last built as a whole. Books that have changed since are dead
 * in it, and stand in a delta, which is built anew at each change and never from the one before.
 */
export class Base {
  readonly partition: Partition;
  readonly #context: BuildContext;
  readonly #supplements: Supplements;
  readonly #pageNumbers: ReadonlyMap<string, number>;
  /** The copies that the delta replaces. One stays dead even if its change is undone. */
  readonly #dead: RelatedCopies;
  #ledgerRead: LedgerSize;

  static async build({ pages, supplements }: BuildInput, context: BuildContext): Promise<Base> {
    const draft = await draftPartition(
      pages.map((page) => ({ page })),
      context.cards,
    );
    const known = await registerBooks(draft.crawled, context);
    context.signal.throwIfAborted();
    const partition = await finishPartition(
      draft,
      registeredIdentities(known, context.ledger),
      supplements,
    );
    return new Base(partition, supplements, context);
  }

  private constructor(partition: Partition, supplements: Supplements, context: BuildContext) {
    this.partition = partition;
    this.#context = context;
    this.#supplements = supplements;
    this.#pageNumbers = new Map(partition.copies.pages.map((page, at) => [nameOfPage(page), at]));
    this.#dead = new RelatedCopies(partition.copies);
    this.#ledgerRead = context.ledger.size;
  }

  /** The base and a delta that together hold this input, unless the delta needs over `most` entries. */
  async holding({ pages, supplements }: BuildInput, most: number): Promise<Partitions | undefined> {
    const numbers = pages.map((page) => this.#pageNumbers.get(nameOfPage(page)));
    const kept = numbers.filter((number) => number !== undefined);
    // A book takes its title from its first copy, so another order of pages needs a new base.
    if (kept.some((number, at) => number < (kept[at - 1] ?? 0))) return undefined;
    await this.#killDropped(new Set(kept), most);
    this.#killSupplemented(supplements);

    const { cards, ledger } = this.#context;
    await ledger.catchUp();
    await this.#killRewritten(ledger);
    // Each round may find related copies that are still alive, which then belong in the delta too.
    for (;;) {
      const deadCount = this.#dead.size;
      const selections = this.#changedIn(pages, numbers);
      if (Math.max(deadCount, entryCount(selections)) > most) return undefined;
      await cards.each(selections, 'hashes', (hashes) => this.#dead.addRelatedTo(hashes));
      if (this.#dead.size > deadCount) continue;

      const draft = await draftPartition(selections, cards);
      const known = await registerBooks(draft.crawled, this.#context, async (claims) => {
        await this.#killRewritten(ledger);
        await this.#killClaimed(claims, ledger);
        return this.#dead.size === deadCount;
      });
      if (this.#dead.size > deadCount) continue;
      const delta = await finishPartition(draft, registeredIdentities(known, ledger), supplements);
      const { segment, firstCopies } = this.partition;
      const alive = keep(segment.all, (book) => !this.#dead.has(firstCopies[book] ?? 0));
      return [{ ...this.partition, alive }, allAlive(delta)];
    }
  }

  /** The new pages, and on the others the cards of dead copies. */
  #changedIn(pages: BuildInput['pages'], numbers: readonly (number | undefined)[]): Selection[] {
    const dead = positionsOf(this.partition.copies, (copy) => this.#dead.has(copy));
    return pages.flatMap((page, at) => {
      const number = numbers[at];
      if (number === undefined) return { page };
      return dead.has(number) ? { page, positions: dead.get(number) } : [];
    });
  }

  async #killDropped(keptPages: ReadonlySet<number>, most: number): Promise<void> {
    const { cards } = this.partition.copies;
    await inSlices(cards.copies.length, (card) => {
      if (keptPages.has(cards.pages[card] ?? 0) || this.#dead.size > most) return;
      this.#dead.add(cards.copies[card] ?? 0);
    });
  }

  #killSupplemented(supplements: Supplements): void {
    const before = this.#supplements;
    if (supplements === before) return;
    for (const id of [...before.keys(), ...supplements.keys()]) {
      if (supplements.get(id) !== before.get(id)) this.#killBook(parseId(id) ?? 0);
    }
  }

  /** Kills the books that have new rows in the ledger, from a delta here or on another replica. */
  async #killRewritten(ledger: Ledger): Promise<void> {
    const { copies, merges } = this.#ledgerRead;
    const { size } = ledger;
    await inSlices(size.copies - copies, (at) => {
      this.#dead.addSharing(ledger.idHashes.at(copies + at));
    });
    for (const record of ledger.mergedSince(merges)) this.#killBook(ledger.ids.at(record));
    this.#ledgerRead = size;
  }

  /** A book in the delta may claim the id of one in the base. Both must be in the delta to settle it. */
  async #killClaimed({ holders }: Recognised, ledger: Ledger): Promise<void> {
    await inSlices(holders.length, (record) => {
      if (holders[record] !== -1) this.#killBook(ledger.ids.at(record));
    });
  }

  #killBook(id: number): void {
    const { identities, firstCopies } = this.partition;
    this.#dead.add(firstCopies[identities.bookOf(id) ?? -1] ?? -1);
  }
}
