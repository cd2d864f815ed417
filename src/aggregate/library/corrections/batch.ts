import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { keysOf } from '../../merge/merger.js';
import type { CardReader } from '../cards/card-reader.js';
import type { EditedFields } from '../partitions/amendments.js';
import { eachText } from '../partitions/copy-list.js';
import { copiesOfBook } from '../partitions/partition.js';
import { correctedText, type LikenessChange, likenessChange } from './corrected-card.js';
import type { Member, Settled } from './settled.js';
import type { Targets } from './targets.js';

/**
 * The books that are to be corrected together. With each it takes in all that a correction links it
 * with, and all that share a merge key with it before or after. So no other book can be affected.
 */
export class Batch {
  readonly books = new Set<number>();
  /** The books of the settled partition that this batch replaces. */
  readonly replaced = new Set<Member>();
  /** By `entryHash`. */
  readonly likenessChanges = new Map<number, LikenessChange>();
  readonly #targets: Targets;
  readonly #settled?: Settled;
  readonly #keys = new Set<number>();

  private constructor(targets: Targets, settled?: Settled) {
    this.#targets = targets;
    this.#settled = settled;
  }

  /** All that the plan bears on, but for what `settled` has right already. */
  static async gather(targets: Targets, cards: CardReader, settled?: Settled): Promise<Batch> {
    const batch = new Batch(targets, settled);
    for (const book of settled?.unsettledIn(targets) ?? targets.signatures.keys()) batch.#add(book);
    for (const member of settled?.outdatedIn(targets) ?? []) batch.replaced.add(member);
    await batch.#close(cards);
    return batch;
  }

  /** Follows what each round has added, until one adds nothing. */
  async #close(cards: CardReader): Promise<void> {
    const slice = new TimeSlice();
    const done = { books: 0, replaced: 0, keys: 0 };
    const fresh = <T>(name: keyof typeof done, all: ReadonlySet<T>): T[] => {
      const items = all.size > done[name] ? [...all].slice(done[name]) : [];
      done[name] = all.size;
      return items;
    };
    for (;;) {
      const books = fresh('books', this.books);
      const [members, keys] = [fresh('replaced', this.replaced), fresh('keys', this.#keys)];
      if (books.length + members.length + keys.length === 0) return;
      const work = [
        ...books.map((book) => () => this.#followBook(book)),
        ...members.map((member) => () => this.#followMember(member)),
        ...keys.map((key) => () => this.#followKey(key)),
      ];
      for (const follow of work) {
        follow();
        if (slice.spent) await slice.pause();
      }
      await this.#followCorrections(books, cards);
    }
  }

  #add(book: number): void {
    if (book >= 0) this.books.add(book);
  }

  #followBook(book: number): void {
    const { partition, id } = this.#targets.locationOf(book);
    for (const linked of this.#targets.linkedWith(book)) this.#add(linked);
    for (const copy of copiesOfBook(partition, id)) {
      for (const key of partition.copies.merger.keysOf(copy)) this.#keys.add(key);
    }
    const member = this.#settled?.memberAt(partition, id);
    if (member) this.replaced.add(member);
  }

  #followMember(member: Member): void {
    if (!this.#settled) return;
    this.#add(this.#settled.bookOf(member, this.#targets));
    for (const key of this.#settled.keysOf(member)) this.#keys.add(key);
    for (const mate of this.#settled.matesOf(member)) this.replaced.add(mate);
  }

  #followKey(key: number): void {
    for (const [part, { copies, books }] of this.#targets.partitions.entries()) {
      for (const copy of copies.merger.sharing(key)) {
        this.#add(this.#targets.numberOf(part, books[copy] ?? 0));
      }
    }
    for (const member of this.#settled?.sharing(key) ?? []) this.replaced.add(member);
  }

  /** Finds the keys that these books have once they are corrected. */
  async #followCorrections(books: readonly number[], cards: CardReader): Promise<void> {
    const targets = this.#targets;
    const { plan, partitions, signatures } = targets;
    const mayChangeKeys = plan.renames.all.some(({ field }) => field !== 'subject');
    const edits = partitions.map(() => new Map<number, EditedFields | undefined>());
    for (const book of books.filter((one) => signatures.has(one))) {
      const ofPartition = edits[targets.locationOf(book).part];
      for (const { copy, part, isKept } of targets.copiesOf(book)) {
        const edited = plan.editOf([part]);
        if (isKept && (edited || mayChangeKeys)) ofPartition?.set(copy, edited);
      }
    }
    for (const [part, { copies }] of partitions.entries()) {
      const wanted = edits[part];
      if (!wanted?.size) continue;
      await eachText(
        copies,
        (copy) => wanted.has(copy),
        cards,
        (text, copy) => {
          const change = likenessChange(text, correctedText(text, plan.renames, wanted.get(copy)));
          if (!change) return;
          this.likenessChanges.set(copies.entryHashes.keys[copy] ?? 0, change);
          for (const key of keysOf(change.after)) this.#keys.add(key);
        },
      );
    }
  }
}
