import { type FileHandle, open, rename, utimes } from 'node:fs/promises';
import { MINUTE } from '../../base/clock.js';
import { asDiskError, flush, prepareDisk } from './disk.js';
import { type Details, Inventory, type Item, partsOfId } from './inventory.js';
import * as layout from './layout.js';

export interface FolderOptions {
  readonly dir: string;
  /** In bytes, of the items that aren't pinned. */
  readonly limit: number;
  /** Other replicas may be writing to it. */
  readonly shared: boolean;
}

/** An item with its bytes open, which stay readable whatever becomes of it. Close the handle. */
export interface OpenItem extends Item {
  readonly details: layout.Label;
  readonly handle: FileHandle;
  readonly path: string;
}

/** A made file is passed on by its path, so it must stay for a moment, however small the limit. */
const MADE_FILE_STAYS = MINUTE;
const OTHERS_DRAFTS_STAY = 60 * MINUTE;

/**
 * `keep_dir`: whole files by id. Those that aren't pinned go, the least recently used first, when
 * they pass the limit. Reading goes by the disk alone, so it finds what another replica has kept.
 * Times of use are the file system's, not the clock's.
 */
export class KeptFolder {
  readonly inventory = new Inventory();
  readonly dir: string;
  readonly limit: number;
  readonly #shared: boolean;
  readonly #openedAt = Date.now();
  /** Changes of one item take turns. */
  readonly #changes = new Map<string, Promise<unknown>>();
  #surveyed: Promise<void> | undefined;

  constructor({ dir, limit, shared }: FolderOptions) {
    this.dir = dir;
    this.limit = limit;
    this.#shared = shared;
  }

  /** Resolves when the inventory has what was there at the start. */
  load(): Promise<void> {
    return this.#surveyed ?? this.reload();
  }

  /** Takes in what others have added or deleted, and clears away what a kill has left. */
  reload(): Promise<void> {
    const { dir, inventory } = this;
    const before = new Set(inventory.all());
    const abandonedBefore = this.#shared ? Date.now() - OTHERS_DRAFTS_STAY : this.#openedAt;
    const takeIn = (found: readonly Item[]): Promise<void> => {
      // What this process has changed meanwhile is newer than the survey.
      const untouched = (id: string): boolean => before.has(inventory.get(id) as Item);
      const ids = new Set(found.map(({ id }) => id));
      for (const { id } of before) if (!ids.has(id) && untouched(id)) inventory.delete(id);
      for (const item of found) {
        const isNew = !before.has(item) && !inventory.get(item.id);
        if (isNew || untouched(item.id)) inventory.set(item);
      }
      return this.evict();
    };
    const known = (id: string): Item | undefined => inventory.get(id);
    // A folder that can't be read holds nothing, and the next write says why.
    this.#surveyed = layout.survey({ dir, known, abandonedBefore }).then(takeIn, () => takeIn([]));
    return this.#surveyed;
  }

  /** Counts as a use. It waits for a change of this item that is under way. */
  open(id: string): Promise<OpenItem | undefined> {
    return this.#inTurn(id, async () => {
      const item = await this.#open(id);
      if (!item) return void this.inventory.delete(id);
      this.inventory.set(layout.itemOf(item, item.details, item.usedAt));
      if (!item.pinned) utimes(item.path, new Date(), new Date()).catch(() => {});
      return item;
    });
  }

  /** A path to write to. Hand it to `commit`, or remove it. */
  async draft(size = 0): Promise<string> {
    await prepareDisk(this.dir, size);
    return layout.draftPath(this.dir);
  }

  /** Makes a finished draft the item of this id. A pinned item stays pinned. */
  async commit(id: string, draft: string, details: Details, pin = false): Promise<void> {
    const { dir } = this;
    await this.#inTurn(id, async () => {
      const old = await this.#open(id);
      await old?.handle.close();
      let written = draft;
      try {
        const label = { ...details, version: layout.newVersion(), size: await flush(draft) };
        const item = layout.itemOf({ id, pinned: pin || !!old?.pinned }, label, Date.now());
        await rename(draft, layout.bytesPath(dir, item));
        written = layout.bytesPath(dir, item);
        await layout.writeLabel(dir, id, label);
        this.inventory.set(item);
      } catch (error) {
        await layout.remove(written);
        asDiskError(error);
      }
      if (old) await layout.remove(old.path);
    });
    void this.load().then(() => this.evict());
  }

  /** Changes what is known of these bytes, or whether they are pinned, unless they have gone. */
  amend({ id, version }: Item, change: Partial<Details>, pin?: boolean): Promise<void> {
    return this.#inTurn(id, async () => {
      const old = await this.#open(id);
      await old?.handle.close();
      if (old?.version !== version) return;
      const label = { ...old.details, ...change, version, size: old.size };
      const usedAt = this.inventory.get(id)?.usedAt ?? old.usedAt;
      const item = layout.itemOf({ id, pinned: pin ?? old.pinned }, label, usedAt);
      if (item.pinned !== old.pinned) await rename(old.path, layout.bytesPath(this.dir, item));
      this.inventory.set(item);
      if (Object.keys(change).length > 0) await layout.writeLabel(this.dir, id, label);
    }).catch(() => {});
  }

  /** It stays if it has been pinned, unpinned or replaced since, as its name then differs. */
  delete(item: Item): Promise<void> {
    const { id, version, pinned } = item;
    return this.#inTurn(id, async () => {
      const known = this.inventory.get(id);
      if (known?.version === version && known.pinned === pinned) this.inventory.delete(id);
      if (!(await layout.remove(layout.bytesPath(this.dir, item)))) return;
      const label = await layout.readLabel(this.dir, id);
      if (label?.version === version) await layout.remove(layout.labelPath(this.dir, id));
    });
  }

  async evict(): Promise<void> {
    const { inventory } = this;
    for (const item of inventory.cached.values()) {
      if (inventory.usage.cached <= this.limit) return;
      const isNew = Date.now() - item.usedAt < MADE_FILE_STAYS;
      if (!(isNew && partsOfId(item.id).kind === 'made')) await this.delete(item);
    }
  }

  /** Resolves when the changes under way are on disk. */
  async settled(): Promise<void> {
    while (this.#changes.size > 0) await Promise.all(this.#changes.values());
  }

  async #open(id: string): Promise<OpenItem | undefined> {
    const details = await layout.readLabel(this.dir, id);
    if (!details) return undefined;
    const { version, size } = details;
    // In this order, one that is being pinned is found under one of its names.
    for (const pinned of [false, true]) {
      const path = layout.bytesPath(this.dir, { id, version, pinned });
      const handle = await open(path).catch(() => undefined);
      const stats = await handle?.stat().catch(() => undefined);
      if (handle && stats?.size === size) {
        return { id, version, size, pinned, details, handle, path, usedAt: Date.now() };
      }
      await handle?.close();
    }
    return undefined;
  }

  #inTurn<T>(id: string, change: () => Promise<T>): Promise<T> {
    const done = (this.#changes.get(id) ?? Promise.resolve()).then(change);
    const ended: Promise<unknown> = Promise.allSettled([done]).then(
      () => this.#changes.get(id) === ended && this.#changes.delete(id),
    );
    this.#changes.set(id, ended);
    return done;
  }
}
