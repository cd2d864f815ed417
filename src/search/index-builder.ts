import { runSliced } from '../base/slicing/steps.js';
import { openIndex } from './open-index.js';
import type { SearchDocument, SearchIndex, StoredDocument } from './search-index.js';
import { type Built, SegmentBuilder } from './segment/segment-builder.js';

/** Collects books, and makes a segment of them. */
export class IndexBuilder {
  #builder = new SegmentBuilder();

  /** Gives the book's id: 0, 1, 2… */
  add(document: SearchDocument): number {
    return this.#builder.add(document);
  }

  /** A later copy adds its sources, formats and ISBNs, and fills what the book lacks. */
  extend(id: number, copy: SearchDocument): void {
    this.#builder.extend(id, copy);
  }

  document(id: number): StoredDocument {
    return this.#builder.document(id);
  }

  /**
   * Takes each book's first-seen date, and leaves the builder empty. It pauses for requests as it
   * works.
   */
  build(dates: Float64Array): Promise<Built> {
    const steps = this.#builder.finish(dates);
    this.#builder = new SegmentBuilder();
    return runSliced(steps);
  }

  /** An index of these books alone. */
  async finish(dates: Float64Array): Promise<SearchIndex> {
    const built = await this.build(dates);
    return openIndex([{ ...built, alive: built.segment.all }]);
  }
}
