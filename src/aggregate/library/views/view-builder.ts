import { has, type IdSet, keep } from '../../../base/typed-lists/id-sets.js';
import { without } from '../../../search/match/matcher.js';
import type { Segment } from '../../../search/segment/segment.js';
import type { CardReader } from '../cards/card-reader.js';
import type { Whole } from '../library-builder.js';
import { locate } from '../partitions/locate.js';
import {
  type ActivePartition,
  copiesOfBook,
  type Location,
  type Partition,
  type Partitions,
} from '../partitions/partition.js';
import type { Hide } from './hide.js';
import { Narrowing, type Visible } from './narrowing.js';
import { type OtherCopies, otherCopiesOf } from './other-copies.js';
import { View } from './view.js';

/** What a reader may see, ready to be applied. */
export interface Restriction {
  readonly visible?: Visible;
  readonly hide?: Hide;
}

/** Makes the restricted readers' libraries. All that is costly is made once for each partition. */
export class ViewBuilder {
  readonly #cards: CardReader;
  readonly #narrowings = new WeakMap<Segment, Narrowing>();
  readonly #otherCopies = new WeakMap<Segment, OtherCopies>();

  constructor(cards: CardReader) {
    this.#cards = cards;
  }

  /** Throws `QueryError` if `hide` is past the limits. Its calls must not overlap. */
  async build(whole: Whole, restriction: Restriction): Promise<View> {
    const { uncorrected } = whole.context;
    // An undo may bring a book back, so all that are alive before corrections are prepared.
    for (const partition of [...uncorrected, ...whole.partitions.slice(uncorrected.length)]) {
      await this.#prepare(partition, whole, restriction);
    }
    const { visible, hide } = restriction;
    const [all, shown]: [ActivePartition[], ActivePartition[]] = [[], []];
    for (const partition of whole.partitions) {
      const parts =
        visible && this.#narrowings.get(partition.segment)?.partsFor(partition, visible);
      for (const part of parts ?? [partition]) {
        if (all.length > 0 && part.alive.length === 0) continue;
        all.push(part);
        shown.push(hide ? this.#screened(part, partition, uncorrected, { visible, hide }) : part);
      }
    }
    const nonEmpty = ([first = uncorrected[0], ...rest]: ActivePartition[]): Partitions => [
      first,
      ...rest,
    ];
    const isHidden = ({ part, id }: Location): boolean =>
      hide !== undefined && has(this.#hits(uncorrected[part] ?? uncorrected[0], hide), id);
    const parts = { all: nonEmpty(all), shown: nonEmpty(shown), hidesUncorrected: isHidden };
    return new View(parts, { visible, hide: hide?.query }, whole.context);
  }

  /** Lets go of what only other sets of sources needed. */
  keepOnly({ partitions }: Whole, inUse: readonly Visible[]): void {
    for (const { segment } of partitions) this.#narrowings.get(segment)?.keepOnly(inUse);
  }

  async #prepare(
    partition: ActivePartition,
    { partitions, supplements }: Whole,
    { visible, hide }: Restriction,
  ): Promise<void> {
    const { segment, copies } = partition;
    // The base is read once, whereas each delta has the cards of the one before.
    const cards = segment === partitions[0].segment ? this.#cards.forgetful() : this.#cards;
    if (hide && !this.#otherCopies.has(segment)) {
      this.#otherCopies.set(segment, await otherCopiesOf(partition, cards));
    }
    if (!visible || copies.pages.every(({ slug }) => visible.has(slug))) return;
    const narrowing = this.#narrowings.get(segment) ?? (await Narrowing.of(partition));
    this.#narrowings.set(segment, narrowing);
    await narrowing.prepare(partition, visible, supplements, cards);
  }

  /** No correction shows a copy that is hidden without it, unless it edits what `hide` names. */
  #screened(
    part: ActivePartition,
    partition: Partition,
    uncorrected: Partitions,
    { visible, hide }: Restriction & { hide: Hide },
  ): ActivePartition {
    const alive = without(part.alive, this.#hits(partition, hide, part)).slice();
    const { amendments, copies } = part;
    if (!amendments) return { ...part, alive };
    const staysHidden = (copy: number): boolean => {
      const entryHash = copies.entryHashes.keys[copy] ?? 0;
      const bookIn = (one: Partition): number | undefined =>
        one.books[one.copies.entryHashes.latest(entryHash)];
      const { part: at = 0, id = 0 } = locate(uncorrected, bookIn) ?? {};
      const origin = uncorrected[at] ?? uncorrected[0];
      const seen =
        (visible && this.#narrowings.get(origin.segment)?.layerOf(id, visible)) ?? origin;
      const wasHidden = has(this.#hits(origin, hide, seen), bookIn(seen) ?? 0);
      return wasHidden && !hide.isOverruledBy(amendments.copies.get(entryHash)?.edited);
    };
    return { ...part, alive: keep(alive, (book) => !copiesOfBook(part, book).some(staysHidden)) };
  }

  /** In a whole partition, or in one of its layers. */
  #hits(partition: Partition, hide: Hide, layer = partition): IdSet {
    const others = this.#otherCopies.get(partition.segment);
    if (!others) throw new Error('A view was built before its partitions were prepared.');
    const hits = hide.hitsIn(partition, others);
    return layer.segment === partition.segment ? hits : hide.hitsInLayer(layer, partition, hits);
  }
}
