import pLimit from 'p-limit';
import type { KnownDocuments, Origin } from '../users/progress/known-documents.js';
import type { PlaceSummary, Places } from '../users/progress/places.js';

export interface OpenedBook extends PlaceSummary {
  /** The books that the document may be, the likeliest first. */
  readonly origins: readonly Origin[];
}

const DOCUMENTS_PER_QUERY = 500;

/** One reader's places in the documents that they had from us, in memory. */
export class OpenedBooks {
  readonly #places: Places;
  readonly #documents: KnownDocuments;
  readonly #onChange: () => unknown;
  /** By document. */
  readonly #opened = new Map<string, OpenedBook>();
  readonly #inTurn = pLimit(1);
  #lastReadFirst?: readonly OpenedBook[];
  #loaded = false;

  constructor(places: Places, documents: KnownDocuments, onChange: () => unknown) {
    this.#places = places;
    this.#documents = documents;
    this.#onChange = onChange;
    places.summaries.collection.onChange((ids) => this.#read(ids));
    // A device may report on a file before the download that tells which book it is.
    documents.onChange((ids) => this.#read(ids?.filter((id) => places.summaries.records.has(id))));
  }

  /** The last read first. It is the same list until something changes. */
  get all(): readonly OpenedBook[] {
    this.#lastReadFirst ??= [...this.#opened.values()].sort((a, b) => b.at - a.at);
    return this.#lastReadFirst;
  }

  /** It reads nothing, unless this is the first time or the last reading failed. */
  async load(): Promise<void> {
    if (!this.#loaded) await this.#read(undefined);
  }

  async #read(changed: readonly string[] | undefined): Promise<void> {
    if (changed?.length === 0) return;
    await this.#inTurn(async () => {
      const ids = this.#loaded ? changed : undefined;
      try {
        const places = await this.#places.summaries.reload(ids);
        await this.#takeIn(ids ?? [...new Set([...this.#opened.keys(), ...places.keys()])], places);
        this.#loaded = true;
      } catch (error) {
        this.#loaded = false;
        throw error;
      }
    });
    await this.#onChange();
  }

  async #takeIn(ids: readonly string[], places: ReadonlyMap<string, PlaceSummary>): Promise<void> {
    for (let from = 0; from < ids.length; from += DOCUMENTS_PER_QUERY) {
      const documents = ids.slice(from, from + DOCUMENTS_PER_QUERY);
      const found = await this.#documents.originsOf(documents);
      for (const [at, document] of documents.entries()) {
        const [place, origins = []] = [places.get(document), found[at]];
        if (place && origins.length > 0) this.#opened.set(document, { ...place, origins });
        else this.#opened.delete(document);
      }
      this.#lastReadFirst = undefined;
    }
  }
}
