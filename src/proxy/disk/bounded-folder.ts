import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { Clock } from '../../base/clock.js';

export interface FolderOptions {
  readonly dir: string;
  /** Of its files. Any others in the folder are left alone. */
  readonly extension: string;
  readonly maxBytes: number;
  /** Older files are deleted when the folder is opened. */
  readonly maxAge: number;
  readonly clock: Clock;
  /** For failures that no caller is waiting on. */
  readonly onError: (error: NodeJS.ErrnoException) => void;
}

const DISK_BLOCK = 4096;
const DRAFT = '.draft';

/** Files by key, of which the least recently used go when they take too much room. */
export class BoundedFolder {
  readonly #options: FolderOptions;
  readonly #sizes: LRUCache<string, number>;
  #opened: Promise<void> | undefined;

  constructor(options: FolderOptions) {
    this.#options = options;
    this.#sizes = new LRUCache({
      maxSize: options.maxBytes,
      sizeCalculation: (bytes) => Math.ceil((bytes + 1) / DISK_BLOCK) * DISK_BLOCK,
      noDisposeOnSet: true,
      dispose: (_, key) => void rm(this.pathOf(key), { force: true }).catch(options.onError),
    });
  }

  /** Takes in the files of an earlier run. The first use does it too. */
  open(): Promise<void> {
    this.#opened ??= this.#adoptFiles().catch(this.#options.onError);
    return this.#opened;
  }

  /** Counts as a use. Someone may still have deleted the file. */
  async has(key: string): Promise<boolean> {
    await this.open();
    return this.#sizes.get(key) !== undefined;
  }

  /** `write` fills a draft and says what key it gets, so nobody ever reads half a file. */
  async add(write: (draft: string) => Promise<string>): Promise<string> {
    await this.open();
    // Each time, because people clear a cache by deleting its folder.
    await this.#makeFolder();
    const draft = join(this.#options.dir, randomUUID() + DRAFT);
    try {
      const key = await write(draft);
      const { size } = await stat(draft);
      await rename(draft, this.pathOf(key));
      this.#sizes.set(key, size);
      return key;
    } finally {
      await rm(draft, { force: true });
    }
  }

  delete(key: string): void {
    this.#sizes.delete(key);
  }

  pathOf(key: string): string {
    return join(this.#options.dir, key + this.#options.extension);
  }

  async #makeFolder(): Promise<void> {
    await mkdir(this.#options.dir, { recursive: true, mode: 0o700 });
  }

  async #adoptFiles(): Promise<void> {
    const { dir, extension, clock, maxAge } = this.#options;
    await this.#makeFolder();
    const found: { key: string; size: number; written: number }[] = [];
    for (const file of await readdir(dir)) {
      if (!file.endsWith(extension) && !file.endsWith(DRAFT)) continue;
      const { size, mtimeMs: written } = await stat(join(dir, file));
      if (file.endsWith(DRAFT) || clock.now() - written >= maxAge) await rm(join(dir, file));
      else found.push({ key: file.slice(0, -extension.length), size, written });
    }
    for (const { key, size } of found.sort((a, b) => a.written - b.written)) {
      this.#sizes.set(key, size);
    }
  }
}
