import { type Clock, SECOND } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import type { Store } from '../../store/store.js';
import type { ScanProgress } from '../upstream.js';
import { Feeds } from './inventory/feeds.js';
import { type Inventory, takeInventory } from './inventory/inventory.js';
import type { KnownFile } from './scan/known-file.js';
import { KnownFiles } from './scan/known-files.js';
import { type Omissions, Scanner } from './scan/scanner.js';
import type { Workers } from './work/workers.js';

export interface InventoryWithFeeds extends Inventory {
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
  readonly #files: KnownFiles;
  readonly #scanner: Scanner;
  #loading: Promise<void> | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #waiting: Promise<InventoryWithFeeds> | undefined;
  #building: { revision: number; inventory: Promise<InventoryWithFeeds> } | undefined;
  #searchedAt = Number.NEGATIVE_INFINITY;
  #search: Promise<unknown> | undefined;
  #expired = false;
  #caughtUp: Promise<unknown> | undefined;
  /** Absent until the store or the disk has been read. */
  inventory: InventoryWithFeeds | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#files = new KnownFiles(parts.source, parts.store);
    this.#scanner = new Scanner(parts.source, parts.root, this.#files, parts.workers);
  }

  get files(): KnownFiles['files'] {
    return this.#files.files;
  }

  get progress(): ScanProgress | undefined {
    return this.#scanner.progress;
  }

  get omissions(): Omissions {
    return this.#scanner.omissions;
  }

  /** A scan that is under way may have passed a change by, so callers share the one after it. */
  scan(): Promise<InventoryWithFeeds> {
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
  async known(): Promise<InventoryWithFeeds> {
    await this.#load();
    const { revision, files } = this.#files;
    if (this.#building?.revision !== revision) {
      this.#building = { revision, inventory: this.#takeInventory(files.values()) };
    }
    const building = this.#building;
    const inventory = await building.inventory;
    if (building === this.#building || !this.inventory) this.inventory = inventory;
    return inventory;
  }

  expire(): void {
    this.#expired = true;
  }

  /** The inventory is kept if the disk can't be read, as it is by the replica that crawls. */
  async catchUp(): Promise<void> {
    if (this.#expired)
      this.#caughtUp = this.scan().then(
        () => undefined,
        () => undefined,
      );
    await this.#caughtUp;
  }

  /** Looks in the inventory, and else on the disk: another replica may have seen more. */
  async find<T>(pick: (inventory: InventoryWithFeeds) => T | undefined): Promise<T | undefined> {
    const found = pick(this.inventory ?? (await this.known()));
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

  async #takeInventory(files: Iterable<KnownFile>): Promise<InventoryWithFeeds> {
    const inventory = await takeInventory(files);
    return { ...inventory, feeds: new Feeds(this.#parts.source, inventory) };
  }

  #load(): Promise<void> {
    this.#loading ??= this.#files.load().catch((error: unknown) => {
      this.#loading = undefined;
      throw error;
    });
    return this.#loading;
  }
}
