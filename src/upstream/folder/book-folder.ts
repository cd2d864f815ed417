import { LATE, SECOND, within } from '../../base/clock.js';
import { type Store, StoreError } from '../../store/store.js';
import type { ScanProgress } from '../upstream.js';
import { asFailure } from '../upstream-error.js';
import { Feeds } from './inventory/feeds.js';
import { type Inventory, takeInventory } from './inventory/inventory.js';
import type { KnownFile } from './scan/known-file.js';
import { KnownFiles } from './scan/known-files.js';
import { Locator } from './scan/locator.js';
import type { Omissions } from './scan/scan-notes.js';
import { Scanner, type ScannerParts } from './scan/scanner.js';

export interface InventoryWithFeeds extends Inventory {
  readonly feeds: Feeds;
}

type Parts = Omit<ScannerParts, 'known'> & { readonly store?: Store };

/** A request for a file that isn't known sets off a scan, but no more often than this. */
const PAUSE_BETWEEN_SEARCHES = 5 * SECOND;
/** A scan that takes longer is busy with other files, so the disk is there. */
const PATIENCE_WITH_A_SCAN = 3 * SECOND;

/** What a folder holds, as of its last scan. */
export class BookFolder {
  readonly #parts: Parts;
  readonly #files: KnownFiles;
  readonly #scanner: Scanner;
  readonly #locator: Locator;
  #loading: Promise<void> | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #waiting: Promise<InventoryWithFeeds> | undefined;
  #building: { revision: number; inventory: Promise<InventoryWithFeeds> } | undefined;
  #searchedAt = Number.NEGATIVE_INFINITY;
  #search: Promise<unknown> | undefined;
  #expired = false;
  #forgetMissing = false;
  #caughtUp: Promise<unknown> | undefined;
  /** Absent until the store or the disk has been read. */
  inventory: InventoryWithFeeds | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#files = new KnownFiles(parts.source, parts.store);
    this.#scanner = new Scanner({ ...parts, known: this.#files });
    this.#locator = new Locator(parts.root, parts.workers);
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

  /** How many books stay listed although their files have vanished. */
  get missing(): number {
    return Math.max(this.#scanner.unmountedBooks, this.inventory?.held?.books ?? 0);
  }

  /** Scans, and drops the books that have vanished. If the disk can't be read, they stay. */
  async forgetMissing(): Promise<void> {
    this.#forgetMissing = true;
    await this.scan().catch(asFailure);
  }

  /** A scan that is under way may have passed a change by, so callers share the one after it. */
  scan(): Promise<InventoryWithFeeds> {
    if (!this.#waiting) {
      this.#waiting = this.#running.then(async () => {
        this.#waiting = undefined;
        this.#expired = false;
        const forgetMissing = this.#forgetMissing;
        this.#forgetMissing = false;
        const { idAt } = await this.known();
        await this.#scanner.scan({ listedId: idAt, forgetMissing });
        return this.known().finally(() => this.#locator.forgetWalk());
      });
      this.#running = this.#waiting.catch(() => {});
    }
    return this.#waiting;
  }

  /** The inventory of the known files, without a scan. A first scan's books are in it as it goes. */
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

  /** Scans if `expire` was called. If the disk can't be read, the old inventory goes on being served. */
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
      this.#search = this.#scanForReader().then(() => undefined);
    }
    // A page of covers is asked for all at once, and each of them must wait for the one search.
    await this.#search;
    return pick(await this.known());
  }

  /** The file that a link to `key` stands for now, when `file` is no longer as the scan saw it. */
  async relocate(file: KnownFile, key: string): Promise<KnownFile | undefined> {
    const found = await this.#locator.find(file);
    const scan = this.#scanForReader();
    // Even if nobody waits for it, it spares the next reader the search.
    scan.catch(() => {});
    if (found) return found;
    // Only a scan can tell a deleted file from one that is out of reach, or was edited and moved.
    const inventory = await within(this.#parts.clock, PATIENCE_WITH_A_SCAN, scan);
    if (inventory !== LATE) return inventory.fileAt(key);
    return this.missing > 0 ? file : undefined;
  }

  /** Resolves when no scan is left that could write to the store. */
  async idle(): Promise<void> {
    await this.#running;
  }

  /** What it found counts even if the store can't keep it. */
  #scanForReader(): Promise<InventoryWithFeeds> {
    return this.scan().catch((error: unknown) => {
      if (error instanceof StoreError) return this.known();
      throw error;
    });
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
