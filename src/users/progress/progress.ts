import type { Viewer } from '../viewer.js';
import { KnownDocuments } from './known-documents.js';
import { Places, type PlacesParts } from './places.js';

/** Everyone's places, and which books their documents are. It outlives reloads. */
export class Progress {
  readonly documents: KnownDocuments;
  readonly #parts: PlacesParts;
  readonly #places = new Map<string, Places>();

  constructor(parts: PlacesParts) {
    this.#parts = parts;
    this.documents = new KnownDocuments(parts);
  }

  placesOf(viewer: Viewer): Places {
    const places = this.#places.get(viewer.id) ?? new Places(viewer, this.#parts);
    this.#places.set(viewer.id, places);
    return places;
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#places.values()].map((places) => places.settled()));
  }
}
