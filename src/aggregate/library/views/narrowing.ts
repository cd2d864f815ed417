import { inSlices } from '../../../base/slicing/in-slices.js';
import { has, keep } from '../../../base/typed-lists/id-sets.js';
import type { CardReader } from '../cards/card-reader.js';
import { pageOfCopy } from '../partitions/copy-list.js';
import type { ActivePartition, Partition } from '../partitions/partition.js';
import { RelatedCopies } from '../partitions/related-copies.js';
import type { Supplements } from '../supplement.js';
import { type Layer, layerOf } from './layer.js';

/** The slugs that a reader may see. */
export type Visible = ReadonlySet<string>;

/**
 * One partition as it looks with only some of the sources. Copies that may bear on each other's
 * merges form a group, and a group's mix is the set of its sources. A reader who sees only part of
 * a mix needs its groups merged again, and shares that layer with all who see the same part.
 */
export class Narrowing {
  readonly #mixes: readonly (readonly string[])[];
  /** By book. */
  readonly #mixOf: Int32Array;
  /** By `#keyOf` a mix and its visible part. */
  readonly #layers = new Map<string, Layer>();

  private constructor(mixes: readonly (readonly string[])[], mixOf: Int32Array) {
    this.#mixes = mixes;
    this.#mixOf = mixOf;
  }

  static async of({ copies, books, firstCopies }: Partition): Promise<Narrowing> {
    const numbers = new Map<string, number>();
    const mixOf = new Int32Array(firstCopies.length);
    const grouped = new RelatedCopies(copies);
    await inSlices(copies.count, (first) => {
      if (grouped.has(first)) return;
      const group = grouped.add(first);
      const mix = [...new Set(group.map((copy) => pageOfCopy(copies, copy).slug))].sort().join(' ');
      const number = numbers.get(mix) ?? numbers.size;
      numbers.set(mix, number);
      for (const copy of group) mixOf[books[copy] ?? 0] = number;
    });
    return new Narrowing(
      Array.from(numbers.keys(), (mix) => mix.split(' ')),
      mixOf,
    );
  }

  /** Makes one more layer, of whatever these sources need and no layer has yet. */
  async prepare(
    partition: ActivePartition,
    visible: Visible,
    supplements: Supplements,
    cards: CardReader,
  ): Promise<void> {
    const lacking = this.#keysFor(visible).map((key) => key && !this.#layers.has(key) && key);
    if (!lacking.some(Boolean)) return;
    const { copies, books, alive } = partition;
    const wanted = new Uint8Array(copies.count);
    await inSlices(copies.count, (copy) => {
      const book = books[copy] ?? 0;
      // The pages of dead books may have been swept.
      const isNeeded = lacking[this.#mixOf[book] ?? 0] && has(alive, book);
      if (isNeeded && visible.has(pageOfCopy(copies, copy).slug)) wanted[copy] = 1;
    });
    const layer = await layerOf(partition, (copy) => wanted[copy] === 1, supplements, cards);
    for (const key of lacking) if (key) this.#layers.set(key, layer);
  }

  /** The partition without the books that other sources bear on, then the layers that have those. */
  partsFor(partition: ActivePartition, visible: Visible): [ActivePartition, ...ActivePartition[]] {
    const isWhole = this.#mixes.map((mix) => mix.every((slug) => visible.has(slug)));
    const layers = this.#keysFor(visible).map((key) => this.#layers.get(key));
    const mixOf = (book = 0): number => this.#mixOf[book] ?? 0;
    const livingIn = (layer: Layer): ActivePartition => {
      const isAlive = (origin = 0): boolean =>
        layers[mixOf(origin)] === layer && has(partition.alive, origin);
      return { ...layer, alive: keep(layer.segment.all, (book) => isAlive(layer.origins[book])) };
    };
    return [
      { ...partition, alive: keep(partition.alive, (book) => isWhole[mixOf(book)] === true) },
      ...[...new Set(layers)].flatMap((layer) => (layer ? livingIn(layer) : [])),
    ];
  }

  /** Where the visible copies of this book are, unless that is the partition itself. */
  layerOf(book: number, visible: Visible): Layer | undefined {
    return this.#layers.get(this.#keyOf(this.#mixOf[book] ?? 0, visible));
  }

  /** Lets go of the layers that none of these readers needs. */
  keepOnly(inUse: readonly Visible[]): void {
    const needed = new Set(inUse.flatMap((visible) => this.#keysFor(visible)));
    for (const key of this.#layers.keys()) if (!needed.has(key)) this.#layers.delete(key);
  }

  #keysFor(visible: Visible): string[] {
    return this.#mixes.map((_, mix) => this.#keyOf(mix, visible));
  }

  /** Empty where all of the mix is visible or none of it, as that takes no layer. */
  #keyOf(mix: number, visible: Visible): string {
    const slugs = this.#mixes[mix] ?? [];
    const seen = slugs.filter((slug) => visible.has(slug));
    return seen.length === 0 || seen.length === slugs.length ? '' : `${mix} ${seen}`;
  }
}
