import { isDeepStrictEqual } from 'node:util';
import { type OfSource, slugsOf } from '../../base/lasting-slug.js';
import { Collection } from '../../store/collection.js';
import { LiveMap } from '../../store/live-map.js';
import type { Store } from '../../store/store.js';
import { type Correction, inOrder } from './corrections/correction.js';
import type { LibraryInput } from './library-builder.js';
import type { RetainedBook } from './retention/retained-book.js';
import type { Supplements } from './supplement.js';

export interface SourceRule extends OfSource {
  /** A query whose hits in this source stay out of the library. */
  readonly exclude?: string;
}

type Standing = Omit<LibraryInput, 'snapshots'>;

/** All that a library follows from, besides the crawls. A part is replaced only when it differs. */
export class LibraryInputs {
  readonly corrections: LiveMap<Correction>;
  /** By the key under which each book was first retained. */
  readonly retained: LiveMap<RetainedBook>;
  #current: Standing;
  #loaded = false;

  /** `onChange` hears of stored records that change once all are loaded. */
  constructor(store: Store, onChange: () => Promise<void>) {
    const tell = (): Promise<void> | undefined => (this.#loaded ? onChange() : undefined);
    this.retained = new LiveMap(new Collection<RetainedBook>(store, 'retained:'), tell);
    this.corrections = new LiveMap(new Collection<Correction>(store, 'correction:'), () => {
      const corrections = inOrder(this.corrections.records).map(([, correction]) => correction);
      this.#current = { ...this.#current, corrections };
      return tell();
    });
    const none = { supplements: new Map(), sources: [], excludes: new Map(), corrections: [] };
    this.#current = { ...none, retained: this.retained.records };
  }

  get current(): Standing {
    return this.#current;
  }

  /** Until then a library would show what the owner has hidden. */
  get loaded(): boolean {
    return this.#loaded;
  }

  /** It reads nothing unless this is the first time, or reading a change has failed. */
  async load(): Promise<void> {
    await Promise.all([this.corrections.load(), this.retained.load()]);
    this.#loaded = true;
  }

  /** True if that changes anything. */
  setSources(rules: readonly SourceRule[]): boolean {
    const sources = rules.map(slugsOf);
    const excludes = new Map(
      rules.flatMap(({ slug, exclude }) => (exclude ? [[slug, exclude]] : [])),
    );
    const before = this.#current;
    this.#current = {
      ...before,
      ...(!isDeepStrictEqual(sources, before.sources) && { sources }),
      ...(!isDeepStrictEqual(excludes, before.excludes) && { excludes }),
    };
    return this.#current.sources !== before.sources || this.#current.excludes !== before.excludes;
  }

  setSupplements(supplements: Supplements): void {
    const before = this.#current.supplements;
    const same = (id: string): boolean => before.get(id) === supplements.get(id);
    if (supplements.size === before.size && [...supplements.keys()].every(same)) return;
    this.#current = { ...this.#current, supplements: new Map(supplements) };
  }

  close(): void {
    this.corrections.close();
    this.retained.close();
  }
}
