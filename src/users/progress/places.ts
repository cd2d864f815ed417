import { type Clock, SECOND } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import { readJson, type Store } from '../../store/store.js';
import { keyOf, type Viewer } from '../viewer.js';
import type { Place, ReportedPlace } from './place.js';

export interface PlacesParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly mostDocuments?: number;
}

/** What is kept in memory of a place. */
export interface Mark {
  readonly document: string;
  readonly percentage: number;
  /** In milliseconds, and later than the mark before it. */
  readonly at: number;
}

type StoredPlace = Place & Mark;

const MOST_DOCUMENTS = 100_000;
const BATCH = 500;

/** One reader's places. Devices give up after 2 s, so a push or a pull touches one record. */
export class Places {
  readonly #parts: PlacesParts;
  readonly #prefix: string;
  readonly #counter: string;
  /** The longest unread first. */
  #marks?: Map<string, Mark>;
  /** How many of all replicas' pushes `#marks` has seen. */
  #pushes = 0;
  /** Written, or about to be, but not yet in `#marks`. They mustn't pass for long unread. */
  readonly #arriving = new Set<Mark>();
  #lastAt = 0;
  #idle: Promise<unknown> = Promise.resolve();

  constructor(viewer: Viewer, parts: PlacesParts) {
    this.#parts = parts;
    this.#prefix = `place:${keyOf(viewer)}:`;
    this.#counter = `pushes:${keyOf(viewer)}`;
  }

  async get(document: string): Promise<Place | undefined> {
    const stored = await readJson<StoredPlace>(this.#parts.store, this.#prefix + document);
    if (!stored) return undefined;
    const { at: _, ...place } = stored;
    return place;
  }

  /** The last write wins. It is in the store when this resolves. */
  async put(reported: ReportedPlace): Promise<Place> {
    const { clock, logger } = this.#parts;
    const place = { ...reported, timestamp: Math.floor(clock.now() / SECOND) };
    this.#lastAt = Math.max(clock.now(), this.#lastAt + 1);
    const stored: StoredPlace = { ...place, at: this.#lastAt };
    const mark = markOf(stored);
    this.#arriving.add(mark);
    const written = this.#write(stored);
    // The caller hears of a failed write.
    this.#inTurn(() =>
      written.then(
        (pushes) => this.#note(mark, pushes),
        () => {},
      ),
    )
      .catch((error: Error) =>
        logger.warn(`The places in books could not be counted: ${error.message}`),
      )
      .finally(() => this.#arriving.delete(mark));
    await written;
    return place;
  }

  /** The last read first. */
  latest(count: number): Promise<Mark[]> {
    return this.#inTurn(async () => [...(await this.#current()).values()].slice(-count).reverse());
  }

  /** Resolves when no work is left from earlier pushes. */
  async settled(): Promise<void> {
    await this.#idle;
  }

  /** Returns the number of this push among those of all replicas, if there are replicas. */
  async #write(place: StoredPlace): Promise<number | undefined> {
    const { store } = this.#parts;
    await store.set([[this.#prefix + place.document, JSON.stringify(place)]]);
    return store.shared ? store.increment(this.#counter) : undefined;
  }

  async #note(mark: Mark, pushes = this.#pushes + 1): Promise<void> {
    const { store, mostDocuments = MOST_DOCUMENTS } = this.#parts;
    const known = this.#marks ?? (await this.#current());
    if (pushes === this.#pushes + 1) this.#pushes = pushes;
    const wasKnown = known.delete(mark.document);
    known.set(mark.document, mark);
    const unseen = Math.max(pushes - this.#pushes, 0);
    if (known.size + (wasKnown ? 0 : unseen) <= mostDocuments) return;

    const marks = await this.#current();
    for (const document of marks.keys()) {
      if (marks.size <= mostDocuments) break;
      if ([...this.#arriving].some((fresh) => fresh.document === document)) continue;
      await store.delete([this.#prefix + document]);
      marks.delete(document);
    }
  }

  async #current(): Promise<Map<string, Mark>> {
    const { store } = this.#parts;
    const pushes = store.shared ? Number((await store.get(this.#counter)) ?? 0) : this.#pushes;
    if (!this.#marks || pushes !== this.#pushes) {
      this.#marks = await this.#load();
      this.#pushes = pushes;
    }
    return this.#marks;
  }

  async #load(): Promise<Map<string, Mark>> {
    const { store } = this.#parts;
    const keys = await store.keys(this.#prefix);
    const marks: Mark[] = [];
    for (let from = 0; from < keys.length; from += BATCH) {
      for (const text of await store.getMany(keys.slice(from, from + BATCH))) {
        if (text) marks.push(markOf(JSON.parse(text) as StoredPlace));
      }
    }
    return new Map(marks.sort((a, b) => a.at - b.at).map((mark) => [mark.document, mark]));
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    const done = this.#idle.then(task);
    this.#idle = Promise.allSettled([done]);
    return done;
  }
}

function markOf({ document, percentage, at }: Mark): Mark {
  return { document, percentage, at };
}
