import { type Clock, SECOND } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import { Collection } from '../../store/collection.js';
import { LiveMap } from '../../store/live-map.js';
import type { Store } from '../../store/store.js';
import { transact } from '../../store/transaction.js';
import { keyOf, type Viewer } from '../viewer.js';
import type { Place, ReportedPlace } from './place.js';

export interface PlacesParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly mostDocuments?: number;
}

/** What is kept in memory of a place. */
export interface PlaceSummary {
  readonly document: string;
  readonly percentage: number;
  /** In milliseconds, and later than the place that this replica took before it. */
  readonly at: number;
}

const MOST_DOCUMENTS = 100_000;

/** One reader's places. Devices give up after 2 s, so a push or a pull touches one record. */
export class Places {
  /** By document. */
  readonly summaries: LiveMap<PlaceSummary>;
  readonly #parts: PlacesParts;
  readonly #stored: Collection<Place & PlaceSummary>;
  #lastAt = 0;
  #trimming: Promise<unknown> = Promise.resolve();

  constructor(viewer: Viewer, parts: PlacesParts) {
    const prefix = `place:${keyOf(viewer)}:`;
    this.#parts = parts;
    this.#stored = new Collection(parts.store, prefix);
    this.summaries = new LiveMap(
      new Collection(parts.store, prefix, { parse: summaryOf, stringify: JSON.stringify }),
    );
  }

  async get(document: string): Promise<Place | undefined> {
    const stored = await this.#stored.get(document);
    if (!stored) return undefined;
    const { at: _, ...place } = stored;
    return place;
  }

  /** The last write wins. It is in the store when this resolves. */
  async put(reported: ReportedPlace): Promise<Place> {
    const { clock, logger } = this.#parts;
    const place = { ...reported, timestamp: Math.floor(clock.now() / SECOND) };
    this.#lastAt = Math.max(clock.now(), this.#lastAt + 1);
    await this.#stored.set(place.document, { ...place, at: this.#lastAt });
    this.#trimming = this.#trimming
      .then(() => this.#trim())
      .catch((error: Error) => logger.warn(`Old places could not be cleared: ${error.message}`));
    return place;
  }

  /** Each with the time of its report, in milliseconds. */
  async all(): Promise<(Place & PlaceSummary)[]> {
    return [...(await this.#stored.all()).values()];
  }

  /** Takes in places that another server kept, unless there are later ones. Returns how many. */
  async merge(places: readonly (ReportedPlace & PlaceSummary)[]): Promise<number> {
    const taken = await transact(this.#parts.store, async (transaction) => {
      await transaction.getMany(
        this.#stored,
        places.map(({ document }) => document),
      );
      const documents = new Set<string>();
      for (const place of places) {
        const known = await transaction.get(this.#stored, place.document);
        if (known && known.at >= place.at) continue;
        const timestamp = Math.floor(place.at / SECOND);
        transaction.set(this.#stored, place.document, { ...place, timestamp });
        documents.add(place.document);
      }
      return documents.size;
    });
    await this.#trim();
    return taken;
  }

  /** Resolves when no work is left from earlier pushes. */
  async settled(): Promise<void> {
    await this.#trimming;
  }

  async #lastReadFirst(): Promise<PlaceSummary[]> {
    return [...(await this.summaries.load()).values()].sort((a, b) => b.at - a.at);
  }

  async #trim(): Promise<void> {
    const { mostDocuments = MOST_DOCUMENTS } = this.#parts;
    if ((await this.summaries.load()).size <= mostDocuments) return;
    for (const { document, at } of (await this.#lastReadFirst()).slice(mostDocuments)) {
      await this.#stored.update(document, (place) => (place?.at === at ? undefined : place));
    }
  }
}

function summaryOf(text: string): PlaceSummary {
  const { document, percentage, at } = JSON.parse(text) as PlaceSummary;
  return { document, percentage, at };
}
