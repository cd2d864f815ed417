import { type Clock, SECOND } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import type { Store } from '../../store/store.js';
import type { ScanProgress } from '../upstream.js';
import type { KnownFile } from './scan/known-file.js';
import { ScanMemory } from './scan/scan-memory.js';
import { type Omissions, Scanner } from './scan/scanner.js';
import { Feeds } from './shelf/feeds.js';
import { type Shelf, shelve } from './shelf/shelve.js';
import type { Workers } from './work/workers.js';

export interface Shelved extends Shelf {
  readonly feeds: Feeds;
}

interface Parts {
  readonly source: Source;
  readonly root: string;
  readonly workers: Workers;
  readonly clock: Clock;
  readonly store?: Store;
}

/** Links to files that are gone can't keep the disk busy more often than this. */
const PAUSE_BETWEEN_SEARCHES = 5 * SECOND;

/** What a folder holds, as of its last scan. */
export class BookFolder {
  readonly #parts: Parts;
  readonly #memory: ScanMemory;
  readonly #scanner: Scanner;
  #loading: Promise<void> | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #waiting: Promise<Shelved> | undefined;
  #shelving: { revision: number; shelf: Promise<Shelved> } | undefined;
  #searchedAt = Number.NEGATIVE_INFINITY;
  #search: Promise<unknown> | undefined;
  #expired = false;
  #caughtUp: Promise<unknown> | undefined;
  /** Absent until the store or the disk has been read. */
  shelf: Shelved | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#memory = new ScanMemory(parts.source, parts.store);
    this.#scanner = new Scanner(parts.source, parts.root, this.#memory, parts.workers);
  }

  get files(): ScanMemory['files'] {
    return this.#memory.files;
  }

  get progress(): ScanProgress | undefined {
    return this.#scanner.progress;
  }

  get omissions(): Omissions {
    return this.#scanner.omissions;
  }

  /** A scan that is under way may have passed a change by, so callers share the one after it. */
  scan(): Promise<Shelved> {
    if (!this.#waiting) {
      this.#waiting = this.#running.then(async () => {
        this.#waiting = undefined;
        this.#expired = false;
        await this.#load();
        await this.#scanner.scan();
        return this.known();
      });
      this.#running = this.#waiting.catch(() => {});
    }
    return this.#waiting;
  }

  /** Without a look at the disk. During a first scan, it has the books read so far. */
  async known(): Promise<Shelved> {
    await this.#load();
    const { revision, files } = this.#memory;
    if (this.#shelving?.revision !== revision) {
      this.#shelving = { revision, shelf: this.#shelve(files.values()) };
    }
    const shelving = this.#shelving;
    const shelf = await shelving.shelf;
    if (shelving === this.#shelving || !this.shelf) this.shelf = shelf;
    return shelf;
  }

  expire(): void {
    this.#expired = true;
  }

  /** The shelf is kept if the disk can't be read, as it is by the replica that crawls. */
  async catchUp(): Promise<void> {
    if (this.#expired)
      this.#caughtUp = this.scan().then(
        () => undefined,
        () => undefined,
      );
    await this.#caughtUp;
  }

  /** Looks on the shelf, and else on the disk: another replica may have seen more. */
  async find<T>(pick: (shelf: Shelved) => T | undefined): Promise<T | undefined> {
    const found = pick(this.shelf ?? (await this.known()));
    if (found) return found;
    const now = this.#parts.clock.now();
    if (!this.#search || this.#expired || now - this.#searchedAt >= PAUSE_BETWEEN_SEARCHES) {
      this.#searchedAt = now;
      this.#search = this.scan().then(() => undefined);
    }
    // A page of covers is asked for all at once, and each of them must wait for the one search.
    await this.#search;
    return pick(await this.known());
  }

  /** Resolves when no scan is left that could write to the store. */
  async idle(): Promise<void> {
    await this.#running;
  }

  async #shelve(files: Iterable<KnownFile>): Promise<Shelved> {
    const shelf = await shelve(files);
    return { ...shelf, feeds: new Feeds(this.#parts.source, shelf) };
  }

  #load(): Promise<void> {
    this.#loading ??= this.#memory.load().catch((error: unknown) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }
}
