import { inSlices } from '../../../base/slicing/in-slices.js';
import { keep } from '../../../base/typed-lists/id-sets.js';
import { pagePrefix } from '../../../store/page-store.js';
import { registeredIdentities } from '../../identity/identities.js';
import { type Ledger, type LedgerSize, parseId } from '../../identity/ledger.js';
import type { Recognised } from '../../identity/recognise-books.js';
import { type Registry, registerBooks } from '../../identity/register-books.js';
import type { CardReader, CrawledPage, Selection } from '../cards/card-reader.js';
import type { Supplements } from '../supplement.js';
import { draftTier, finishTier } from './build-tier.js';
import { entryCount, positionsOf } from './copy-list.js';
import { Kindred } from './kindred.js';
import { allAlive, type Tier, type Tiers } from './tier.js';

export interface Workshop extends Registry {
  readonly cards: CardReader;
}

/** What a library is to hold. */
export interface Stock {
  readonly pages: readonly CrawledPage[];
  readonly supplements: Supplements;
}

/**
 * The library as it was when it was last built as a whole. Books that have changed since are dead
 * in it, and stand in a delta, which is built anew at each change and never from the one before.
 */
export class Base {
  readonly tier: Tier;
  readonly #workshop: Workshop;
  readonly #supplements: Supplements;
  readonly #pageNumbers: ReadonlyMap<string, number>;
  /** It only grows, also when a change is undone. */
  readonly #dead: Kindred;
  #ledgerRead: LedgerSize;

  static async build({ pages, supplements }: Stock, workshop: Workshop): Promise<Base> {
    const draft = await draftTier(
      pages.map((page) => ({ page })),
      workshop.cards,
    );
    const known = await registerBooks(draft.arrivals, workshop);
    workshop.signal.throwIfAborted();
    const tier = await finishTier(draft, registeredIdentities(known, workshop.ledger), supplements);
    return new Base(tier, supplements, workshop);
  }

  private constructor(tier: Tier, supplements: Supplements, workshop: Workshop) {
    this.tier = tier;
    this.#workshop = workshop;
    this.#supplements = supplements;
    this.#pageNumbers = new Map(tier.copies.pages.map((page, at) => [nameOf(page), at]));
    this.#dead = new Kindred(tier.copies);
    this.#ledgerRead = workshop.ledger.size;
  }

  /** With a delta that makes it hold this stock. Undefined if that takes more than `most` entries. */
  async holding({ pages, supplements }: Stock, most: number): Promise<Tiers | undefined> {
    const numbers = pages.map((page) => this.#pageNumbers.get(nameOf(page)));
    const kept = numbers.filter((number) => number !== undefined);
    // The order of the copies decides which of them speaks for a book.
    if (kept.some((number, at) => number < (kept[at - 1] ?? 0))) return undefined;
    await this.#buryDropped(new Set(kept), most);
    this.#burySupplemented(supplements);

    const { cards, ledger } = this.#workshop;
    await ledger.catchUp();
    await this.#buryRewritten(ledger);
    // Each round may find kin among the living, which then belong in the delta too.
    for (;;) {
      const buried = this.#dead.size;
      const selections = this.#changedIn(pages, numbers);
      if (Math.max(buried, entryCount(selections)) > most) return undefined;
      await cards.each(selections, 'marks', (marks) => this.#dead.addKinOf(marks));
      if (this.#dead.size > buried) continue;

      const draft = await draftTier(selections, cards);
      const known = await registerBooks(draft.arrivals, this.#workshop, async (claims) => {
        await this.#buryRewritten(ledger);
        await this.#buryClaimed(claims, ledger);
        return this.#dead.size === buried;
      });
      if (this.#dead.size > buried) continue;
      const delta = await finishTier(draft, registeredIdentities(known, ledger), supplements);
      const { segment, firstCopies } = this.tier;
      const alive = keep(segment.all, (book) => !this.#dead.has(firstCopies[book] ?? 0));
      return [{ ...this.tier, alive }, allAlive(delta)];
    }
  }

  /** The new pages, and on the others the cards of dead copies. */
  #changedIn(pages: Stock['pages'], numbers: readonly (number | undefined)[]): Selection[] {
    const dead = positionsOf(this.tier.copies, (copy) => this.#dead.has(copy));
    return pages.flatMap((page, at) => {
      const number = numbers[at];
      if (number === undefined) return { page };
      return dead.has(number) ? { page, positions: dead.get(number) } : [];
    });
  }

  async #buryDropped(keptPages: ReadonlySet<number>, most: number): Promise<void> {
    const { cards } = this.tier.copies;
    await inSlices(cards.copies.length, (card) => {
      if (keptPages.has(cards.pages[card] ?? 0) || this.#dead.size > most) return;
      this.#dead.add(cards.copies[card] ?? 0);
    });
  }

  #burySupplemented(supplements: Supplements): void {
    const before = this.#supplements;
    if (supplements === before) return;
    for (const id of [...before.keys(), ...supplements.keys()]) {
      if (supplements.get(id) !== before.get(id)) this.#buryBook(parseId(id) ?? 0);
    }
  }

  /** A delta, here or on another replica, may have said something new of a book. */
  async #buryRewritten(ledger: Ledger): Promise<void> {
    const { copies, merges } = this.#ledgerRead;
    const { size } = ledger;
    await inSlices(size.copies - copies, (at) => {
      this.#dead.addSharing(ledger.copyMarks.at(copies + at));
    });
    for (const record of ledger.mergedSince(merges)) this.#buryBook(ledger.ids.at(record));
    this.#ledgerRead = size;
  }

  /** Which of two books keeps an id is only decided rightly with both in the delta. */
  async #buryClaimed({ holders }: Recognised, ledger: Ledger): Promise<void> {
    await inSlices(holders.length, (record) => {
      if (holders[record] !== -1) this.#buryBook(ledger.ids.at(record));
    });
  }

  #buryBook(id: number): void {
    const { identities, firstCopies } = this.tier;
    this.#dead.add(firstCopies[identities.bookOf(id) ?? -1] ?? -1);
  }
}

function nameOf(page: CrawledPage): string {
  return `${page.slug} ${pagePrefix(page)}`;
}
